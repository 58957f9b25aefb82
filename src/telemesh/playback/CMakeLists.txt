telemesh_layer(playback SOURCES camera_blend.cpp USES formats)
