telemesh_layer(threads SOURCES thread_pool.cpp USES core LIBRARIES TBB::tbb)
