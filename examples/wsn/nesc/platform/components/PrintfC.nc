// Applications name this to get `printf`, which here needs no component.
configuration PrintfC {}
implementation {}
