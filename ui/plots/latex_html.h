#pragma once

#include <QString>

#include <string>

namespace stepscope::ui {

/// Rich text for the small part of LaTeX that Stepscope itself writes. Mathematics stands between $ signs. A
/// fraction is set on one line.
QString htmlOfLatex(const std::string& latex);

} // namespace stepscope::ui
