#pragma once

#include "core/view/method_card.h"
#include "core/view/panels.h"

namespace stepscope {

/// One picture of an animation.
struct Scene {
    std::string heading;
    std::vector<Figure> figures; ///< One for each view; the card's is empty.
    MethodCard card;
};

struct Animation {
    Texts views;
    std::vector<Scene> scenes; ///< A view's axes are the same in all of them.
};

/// The numbers that an animation can sweep: the selected run's, and then the objective's.
Parameters sweptNumbers(const Study& study);

/// Plays the iterations or sweeps a number, as the options "animation" say. `request.view` may be
/// `allPanesKey`. Throws an input error if there is nothing to show.
Animation animationOf(const ViewRequest& request, DataSource& data, const Task& task);

} // namespace stepscope
