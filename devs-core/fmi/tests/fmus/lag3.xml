<?xml version="1.0" encoding="UTF-8"?>
<fmiModelDescription fmiVersion="3.0" modelName="Lag" instantiationToken="{lag}">
  <CoSimulation modelIdentifier="lag" canHandleVariableCommunicationStepSize="true"
    canGetAndSetFMUState="true" canSerializeFMUState="true"/>
  <DefaultExperiment stepSize="0.25"/>
  <ModelVariables>
    <Float64 name="u" valueReference="0" causality="input" start="0"/>
    <Float64 name="x" valueReference="1" causality="output" initial="exact" start="0.5"><Alias name="y"/></Float64>
    <Float64 name="tau" valueReference="2" causality="parameter" variability="fixed" start="1"/>
    <Float64 name="amplifier.gain" valueReference="3" causality="parameter" variability="tunable" start="1"/>
    <Float64 name="fail_at" valueReference="4" causality="parameter" variability="fixed" start="INF"/>
    <Float64 name="end_at" valueReference="5" causality="parameter" variability="fixed" start="INF"/>
    <Float64 name="fatal_at" valueReference="6" causality="parameter" variability="fixed" start="INF"/>
    <Float64 name="discard_at" valueReference="7" causality="parameter" variability="fixed" start="INF"/>
    <Int32 name="steps" valueReference="8" causality="output" variability="discrete"/>
    <Boolean name="on" valueReference="9" causality="input" variability="discrete" start="true"/>
    <Boolean name="above" valueReference="10" causality="output" variability="discrete"/>
    <String name="label" valueReference="11" causality="parameter" variability="fixed"><Start value=""/></String>
    <String name="echo" valueReference="12" causality="output" variability="discrete"/>
    <UInt64 name="size" valueReference="13" causality="structuralParameter" variability="fixed" start="3"/>
    <Float32 name="list" valueReference="14" causality="input" start="0"><Dimension valueReference="13"/></Float32>
    <Float32 name="doubled" valueReference="15" causality="output"><Dimension valueReference="13"/></Float32>
    <Binary name="bytes" valueReference="16" causality="input"><Start value=""/></Binary>
    <Binary name="same_bytes" valueReference="17" causality="output"/>
    <Float64 name="time" valueReference="18" causality="independent"/>
  </ModelVariables>
  <ModelStructure>
    <Output valueReference="1"/>
    <Output valueReference="8"/>
    <Output valueReference="10"/>
    <Output valueReference="12"/>
    <Output valueReference="15"/>
    <Output valueReference="17"/>
    <InitialUnknown valueReference="8"/>
    <InitialUnknown valueReference="10"/>
    <InitialUnknown valueReference="12"/>
    <InitialUnknown valueReference="15"/>
    <InitialUnknown valueReference="17"/>
  </ModelStructure>
</fmiModelDescription>
