telemesh_layer(calibration
  SOURCES
    calibration.cpp
    depth_matches.cpp
    floor.cpp
    joint_refinement.cpp
    overlay.cpp
    pair_search.cpp
    person_frames.cpp
    person_guess.cpp
    repair.cpp
    rig_check.cpp
    scan.cpp
    stance.cpp
    verification.cpp
  USES reconstruction)
