#pragma once

#include "core/view/animation.h"
#include "ui/export/figure_file.h"

namespace stepscope::ui {

/// An animation, ready to be laid out.
struct Reel {
    Animation animation;
    Page page;
    AnimationOptions options;
    std::vector<QMarginsF> captionRooms; ///< For each view, the most that any of its captions needs.
};

/// For any thread. `view` may be `allPanesKey`.
std::shared_ptr<const Reel> reelForExport(const Study& study, const std::string& view, DataSource& data,
                                          const Task& task);
/// As `renderFile`, for a GIF.
FileWriter renderAnimation(const std::shared_ptr<const Reel>& reel, const std::filesystem::path& path);

} // namespace stepscope::ui
