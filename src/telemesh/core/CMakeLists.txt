telemesh_layer(core SOURCES executor.cpp stage_times.cpp text.cpp)
