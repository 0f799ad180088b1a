#pragma once

#include "core/experiment/experiment.h"
#include "core/numerics/geometry.h"
#include "core/view/options.h"

#include <complex>

// The [view] table. A view's own options carry its name in front, as in "convergence.y".
namespace stepscope {

/// The pane that shows the method card, which is not a plot.
inline constexpr std::string_view methodCardKey = "method";
inline constexpr std::size_t paneCount = 4;

void checkViewSettings(const Settings& view);

/// Sets one option of a group, and drops or converts those that it makes stale, such as the zoom.
void setViewOption(Settings& view, const std::string& group, const std::string& key,
                   const std::optional<Value>& value);

/// What every view takes. An empty one leaves the figure as it is.
struct FigureLabels {
    std::string title;
    std::string x;
    std::string y;

    static FigureLabels read(OptionReader& option);
};

enum class ExportStyle { Print, Light, Dark };

/// The group "export".
struct ExportOptions {
    double width = 0; ///< In inches.
    double height = 0;
    double fontSize = 0;
    std::size_t dpi = 0;
    ExportStyle style = ExportStyle::Print;
    bool notes = true;
    bool serif = false;
    std::size_t panels = paneCount;
    std::size_t columns = 0; ///< Of the panels. It is 0 if they are to suit the size.

    static ExportOptions read(OptionReader& option);
};

/// The group "animation".
struct AnimationOptions {
    std::string sweep; ///< The number that moves, or empty for the iteration cursor.
    Vector range;
    std::size_t frames = 0;
    double seconds = 0;
    std::size_t pixels = 0; ///< The width.

    static AnimationOptions read(OptionReader& option);
};

const Parameters& labelParameters();
const Parameters& exportParameters();

/// Where the user is looking. It is saved, but changing it is no edit.
struct Navigation {
    Texts panes;                          ///< Always `paneCount` of them.
    std::optional<std::size_t> maximised; ///< From 0.
    std::optional<std::size_t> cursor;    ///< Nothing while it follows the runs' ends.
    std::optional<std::complex<double>> probe;

    explicit Navigation(const Settings& view);
    /// For each pane. See `viewOfSlot`.
    [[nodiscard]] Texts paneSlots() const;
};

/// The plots in a figure of all the panes. If the experiment names fewer than four panes, only those count.
Texts slotsInFigure(const Settings& view);

/// Shows these views in panes that hold neither the card nor `kept`.
void bringIntoSight(Settings& view, const Texts& wanted, const std::string& kept);
bool isNavigationKey(std::string_view key);
std::size_t selectedRunOf(const Experiment& experiment);
std::optional<Box> zoomOf(const Settings& view, const std::string& viewKey);
void setZoom(Settings& view, const std::string& viewKey, const std::optional<Box>& zoom);

} // namespace stepscope
