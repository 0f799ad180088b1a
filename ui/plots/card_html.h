#pragma once

#include "core/view/method_card.h"
#include "ui/support/plot_style.h"

namespace stepscope::ui {

/// For any thread. With `links`, they are "verdict:INDEX", "offer:INDEX" and "compare:".
QString cardHtml(const MethodCard& card, const PlotStyle& style, bool links);

} // namespace stepscope::ui
