#pragma once

class QWidget;

namespace stepscope::ui {

/// The version, the paper and the licences.
void showAbout(QWidget* parent);

} // namespace stepscope::ui
