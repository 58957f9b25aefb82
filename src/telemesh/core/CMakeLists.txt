telemesh_layer(core SOURCES executor.cpp printable.cpp stage_times.cpp text.cpp)
