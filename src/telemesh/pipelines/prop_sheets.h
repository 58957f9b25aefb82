#pragma once

#include <string>

#include "telemesh/vision/charuco_board.h"

namespace telemesh {

/// A PDF on A4, whose content also fits US Letter: how the boxes stand, where the markers go, and a
/// page for each marker at its true size.
std::string box_sheets_pdf();

/// A PDF of one page, which is A1 for the default board. Throws InputError for a bad board.
std::string board_sheet_pdf(const CharucoBoard& board);

}  // namespace telemesh
