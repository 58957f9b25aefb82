#include "telemesh/io/json_value.h"

namespace telemesh {

OrderedJson parse_json(const std::string& text, const std::string& file) {
  const auto limit_nesting = [&](int depth, OrderedJson::parse_event_t, OrderedJson&) {
    if (depth > 100) throw InputError("{} is nested more than 100 deep.", file);
    return true;
  };
  try {
    return OrderedJson::parse(text, limit_nesting, /*allow_exceptions=*/true,
                              /*ignore_comments=*/true);
  } catch (const OrderedJson::exception& error) {
    const std::string_view what = error.what();
    throw InputError("{} is not valid JSON: {}", file, what.substr(what.find("] ") + 2));
  }
}

Eigen::Isometry3d parse_rigid(const JsonValue& value) {
  constexpr std::string_view kShape = "must be a list of 4 rows of 4 numbers.";
  const std::vector<JsonValue> rows = value.items();
  if (rows.size() != 3 && rows.size() != 4) value.fail(kShape);
  Eigen::Matrix4d matrix = Eigen::Matrix4d::Identity();
  for (int r = 0; r < std::ssize(rows); ++r) {
    const std::vector<JsonValue> row = rows[r].items();
    if (row.size() != 4) value.fail(kShape);
    for (int c = 0; c < 4; ++c) matrix(r, c) = row[c].number();
  }
  if (!((matrix.row(3) - Eigen::RowVector4d::UnitW()).norm() < 1e-5)) {
    value.fail("is not rigid: its last row is not 0 0 0 1.\nWas it written column by column?");
  }
  Eigen::Isometry3d rigid(matrix);
  const Eigen::Matrix3d rotation = rigid.linear();
  const double skew =
      (rotation.transpose() * rotation - Eigen::Matrix3d::Identity()).cwiseAbs().maxCoeff();
  if (!(skew < 0.005)) {
    value.fail(fmt::format(
        "is not rigid: it scales or shears (its columns are {:.4g}, {:.4g} and {:.4g} long).\nGive "
        "a rotation, to at least three decimals, and a translation in metres.",
        rotation.col(0).norm(), rotation.col(1).norm(), rotation.col(2).norm()));
  }
  if (rotation.determinant() < 0) {
    value.fail(
        "is not rigid: it mirrors.\nIs it from a left-handed program? Negate one world axis.");
  }
  if (skew > 1e-5) rigid.linear() = Eigen::Quaterniond(rotation).normalized().toRotationMatrix();
  return rigid;
}

}  // namespace telemesh
