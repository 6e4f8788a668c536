<?xml version="1.0" encoding="UTF-8"?>
<fmiModelDescription fmiVersion="2.0" modelName="Lag" guid="{lag}">
  <CoSimulation modelIdentifier="lag" canHandleVariableCommunicationStepSize="true"
    canGetAndSetFMUstate="true" canSerializeFMUstate="true"/>
  <DefaultExperiment stepSize="0.25"/>
  <ModelVariables>
    <ScalarVariable name="u" valueReference="0" causality="input"><Real start="0"/></ScalarVariable>
    <ScalarVariable name="x" valueReference="1" causality="output" initial="exact"><Real start="0.5"/></ScalarVariable>
    <ScalarVariable name="tau" valueReference="2" causality="parameter" variability="fixed"><Real start="1"/></ScalarVariable>
    <ScalarVariable name="amplifier.gain" valueReference="3" causality="parameter" variability="tunable"><Real start="1"/></ScalarVariable>
    <ScalarVariable name="fail_at" valueReference="4" causality="parameter" variability="fixed"><Real start="INF"/></ScalarVariable>
    <ScalarVariable name="end_at" valueReference="5" causality="parameter" variability="fixed"><Real start="INF"/></ScalarVariable>
    <ScalarVariable name="fatal_at" valueReference="6" causality="parameter" variability="fixed"><Real start="INF"/></ScalarVariable>
    <ScalarVariable name="discard_at" valueReference="7" causality="parameter" variability="fixed"><Real start="INF"/></ScalarVariable>
    <ScalarVariable name="steps" valueReference="8" causality="output" variability="discrete"><Integer/></ScalarVariable>
    <ScalarVariable name="on" valueReference="9" causality="input" variability="discrete"><Boolean start="true"/></ScalarVariable>
    <ScalarVariable name="above" valueReference="10" causality="output" variability="discrete"><Boolean/></ScalarVariable>
    <ScalarVariable name="label" valueReference="11" causality="parameter" variability="fixed"><String start=""/></ScalarVariable>
    <ScalarVariable name="echo" valueReference="12" causality="output" variability="discrete"><String/></ScalarVariable>
  </ModelVariables>
  <ModelStructure>
    <Outputs><Unknown index="2"/><Unknown index="9"/><Unknown index="11"/><Unknown index="13"/></Outputs>
    <InitialUnknowns><Unknown index="9"/><Unknown index="11"/><Unknown index="13"/></InitialUnknowns>
  </ModelStructure>
</fmiModelDescription>
