#pragma once

#include <string>
#include <vector>

#include "telemesh/pipelines/evaluation.h"

namespace telemesh {

/// Rows of cells. The first row is the header.
using TextTable = std::vector<std::vector<std::string>>;

/// `name`, and then each score, or "-".
std::vector<std::string> score_row(std::string name, const ViewScores& scores);

/// The mean scores of the held-out cameras, or of the others: a row for each, and one for all.
TextTable score_table(const Evaluation& evaluation, bool held_out);

/// One sentence. Empty for a take without truth.
std::string truth_sentence(const Evaluation& evaluation);

/// For a terminal.
std::string to_text(const Evaluation& evaluation);

/// A row for each frame and camera.
std::string to_csv(const Evaluation& evaluation);

}  // namespace telemesh
