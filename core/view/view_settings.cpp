#include "core/view/view_settings.h"

#include "core/view/view.h"

#include <algorithm>

namespace stepscope {
namespace {

Parameters allViewParameters() {
    Parameters parameters{
        {.key = "panes", .kind = ValueKind::TextList},
        {.key = "maximised", .kind = ValueKind::Integer, .allowed = {1, paneCount}},
        {.key = "selected", .kind = ValueKind::Integer, .allowed = {1, mostRuns}},
        {.key = "cursor", .kind = ValueKind::Integer, .allowed = {0, mostIterations}},
        {.key = "probe", .kind = ValueKind::NumberList},
    };
    const auto addGroup = [&parameters](const std::string& group, const Parameters& options) {
        for (Parameter option : options) {
            option.key = group + "." + option.key;
            parameters.push_back(std::move(option));
        }
    };
    for (const ViewKind& kind : viewCatalogue())
        for (const char* const number : {"", "-2", "-3", "-4"})
            addGroup(kind.key + number, kind.options + labelParameters() +
                                            Parameters{{.key = "range", .kind = ValueKind::NumberList}});
    addGroup("export", exportParameters());
    addGroup("animation", parametersOf<AnimationOptions>());
    return parameters;
}

void checkList(const std::string& key, const Vector& list) {
    const auto rising = [&list](std::size_t i) {
        return list[i] < list[i + 1] && list[i + 1] - list[i] < infinity;
    };
    if (key == "probe" && list.size() != 2)
        throw InputError(key, "must be two numbers: the real and the imaginary part");
    if (key.ends_with("_range") && (list.size() != 2 || !rising(0)))
        throw InputError(key, "must be two numbers, the lower first");
    if (key.ends_with(".range") && (list.size() != 4 || !rising(0) || !rising(2)))
        throw InputError(key, "must be four numbers: left, right, bottom and top");
}

/// The later panes of a view keep what they show when an option of the first one changes.
void keepInLaterSlots(Settings& view, const std::string& first, const std::string& key) {
    for (const std::string& slot : Navigation(view).paneSlots()) {
        if (slot == first || viewOfSlot(slot) != first)
            continue;
        const Settings shown = withDefaults(viewKindOf(first).options, optionsOf(view, slot));
        const Parameters parameters = viewKindOf(first).options + labelParameters();
        const Parameter* const parameter = findParameter(parameters, key);
        if (parameter != nullptr && parameter->kind == ValueKind::Text)
            view.set(joined({slot, key}, "."), shown.text(key));
        for (const std::string& kept : {key, key + "_range", std::string("range")})
            if (const Value* const value = shown.find(kept))
                view.set(joined({slot, kept}, "."), *value);
    }
}

} // namespace

void checkViewSettings(const Settings& view) {
    static const Parameters parameters = allViewParameters();
    checkSettings(parameters, view);
    for (const auto& [key, value] : view)
        if (const auto* const list = std::get_if<Vector>(&value))
            checkList(key, *list);
    const Texts panes = view.texts("panes");
    if (panes.size() > paneCount)
        throw InputError("panes", "may name at most four views");
    for (const std::string& pane : panes)
        if (pane != methodCardKey)
            entryOf(viewCatalogue(), pane, "panes");
}

void setViewOption(Settings& view, const std::string& group, const std::string& key,
                   const std::optional<Value>& value) {
    const std::string prefix = group + ".";
    const bool wasInches = view.is("export.unit", "in");
    keepInLaterSlots(view, group, key);
    if (value)
        view.set(prefix + key, *value);
    else
        view.erase(prefix + key);
    if (findParameter(labelParameters(), key) == nullptr && !(value && std::holds_alternative<bool>(*value)))
        view.erase(prefix + "range");
    view.erase(prefix + key + "_range");
    for (const char* const length : {"export.width", "export.height"})
        if (wasInches != view.is("export.unit", "in") && view.has(length))
            view.set(length,
                     std::clamp(rounded(view.number(length) * (wasInches ? 2.54 : 1 / 2.54), 3), 1.0, 100.0));
}

FigureLabels FigureLabels::read(OptionReader& option) {
    return {
        option.text("title", "title", "A heading above the figure. Papers usually leave it to the caption."),
        option.text("x_label", "x label", "Replaces the title of the horizontal axis."),
        option.text("y_label", "y label", "Replaces the title of the vertical axis.")};
}

ExportOptions ExportOptions::read(OptionReader& option) {
    static constexpr double centimetres = 2.54;
    const auto perInch = option.choice<double>("unit", "unit", "What width and height are measured in.",
                                               {{centimetres, "cm", "Centimetres"}, {1, "in", "Inches"}});
    const auto inches = [&](const std::string& key, double usualCentimetres) {
        const auto length = option.number(
            {.key = key, .label = key, .help = "The figure's " + key + " on paper.", .allowed = {1, 100}});
        return length ? *length / perInch : usualCentimetres / centimetres;
    };
    return {
        .width = inches("width", 14),
        .height = inches("height", 9),
        .fontSize = *option.number({.key = "font_size",
                                    .label = "font size",
                                    .help = "In points, at that size on paper.",
                                    .fallback = 9.0,
                                    .allowed = {4, 40}}),
        .dpi = option.count({.key = "dpi",
                             .label = "PNG dpi",
                             .help = "The resolution of a PNG, in dots per inch.",
                             .fallback = 300.0,
                             .allowed = {30, 2400}}),
        .style = option.choice<ExportStyle>("style", "style",
                                            "Print is white, with dashes and markers that survive greyscale.",
                                            {{ExportStyle::Print, "print", "Print"},
                                             {ExportStyle::Light, "light", "Colour on white"},
                                             {ExportStyle::Dark, "dark", "Colour on dark"}}),
        .notes = option.flag("notes", "notes", "Keep the small print under the plot.", true),
        .serif = option.choice<bool>("font", "font", "Serif is Computer Modern, the font of a LaTeX page.",
                                     {{false, "sans", "Sans serif"}, {true, "serif", "Serif, as in LaTeX"}}),
        .panels = option.count(
            {.key = "panels",
             .label = "panels",
             .help = "A figure of all the panes takes at most so many of their plots, from the first on.",
             .fallback = static_cast<double>(paneCount),
             .allowed = {1, paneCount}}),
        .columns = static_cast<std::size_t>(
            option
                .number({.key = "columns",
                         .label = "columns",
                         .help = "How many panels stand side by side. By default, this suits the size.",
                         .kind = ValueKind::Integer,
                         .allowed = {1, 12}})
                .value_or(0))};
}

AnimationOptions AnimationOptions::read(OptionReader& option) {
    return {.sweep =
                option.text("sweep", "moves",
                            "The iteration cursor, or a slider of the selected run or of the objective."),
            .range = option.numbers({.key = "sweep_range",
                                     .label = "from, to",
                                     .help = "The slider's two ends. By default its whole track, and for a "
                                             "from half to one and a half times its value."}),
            .frames = option.count({.key = "frames",
                                    .label = "frames",
                                    .help = "At most so many pictures.",
                                    .fallback = 60.0,
                                    .allowed = {2, 600}}),
            .seconds = *option.number({.key = "seconds",
                                       .label = "seconds",
                                       .help = "How long it plays, before a pause at the end.",
                                       .fallback = 6.0,
                                       .allowed = {0.1, 600}}),
            .pixels = option.count({.key = "pixels",
                                    .label = "pixels",
                                    .help = "The width of the animation.",
                                    .fallback = 960.0,
                                    .allowed = {100, 4000}})};
}

const Parameters& labelParameters() {
    static const Parameters parameters = parametersOf<FigureLabels>();
    return parameters;
}

const Parameters& exportParameters() {
    static const Parameters parameters = parametersOf<ExportOptions>();
    return parameters;
}

void bringIntoSight(Settings& view, const Texts& wanted, const std::string& kept) {
    Texts panes = Navigation(view).panes;
    const auto spare = [&](const std::string& pane) {
        return std::ranges::count(wanted, pane) == 0 && pane != kept && pane != methodCardKey;
    };
    for (const std::string& key : wanted)
        if (const auto pane = std::ranges::find_if(panes, spare);
            pane != panes.end() && std::ranges::count(panes, key) == 0)
            *pane = key;
    view.set("panes", panes);
    view.erase("maximised");
}

bool isNavigationKey(std::string_view key) {
    return key == "panes" || key == "maximised" || key == "selected" || key == "cursor" || key == "probe" ||
           key.ends_with(".range");
}

std::size_t selectedRunOf(const Experiment& experiment) {
    return std::min(static_cast<std::size_t>(experiment.view.valueOr("selected", 1.0)),
                    experiment.runs.size()) -
           1;
}

Navigation::Navigation(const Settings& view) : panes(view.texts("panes")) {
    for (const std::string_view usual :
         std::initializer_list<std::string_view>{"convergence", "root-modulus", "stability", methodCardKey})
        if (panes.size() < paneCount && std::ranges::count(panes, usual) == 0)
            panes.emplace_back(usual);
    if (view.has("maximised"))
        maximised = view.count("maximised") - 1;
    if (view.has("cursor"))
        cursor = view.count("cursor");
    if (const auto* const parts = view.get<Vector>("probe"))
        probe.emplace((*parts)[0], (*parts)[1]);
}

Texts Navigation::paneSlots() const {
    Texts named = panes;
    for (std::size_t i = 0; i < panes.size(); ++i)
        if (const auto count = std::ranges::count(std::span(panes).first(i + 1), panes[i]);
            count > 1 && panes[i] != methodCardKey)
            named[i].append("-").append(std::to_string(count));
    return named;
}

Texts slotsInFigure(const Settings& view) {
    const Navigation navigation(view);
    Texts named = navigation.paneSlots();
    named.resize(view.texts("panes").empty() ? paneCount : view.texts("panes").size());
    std::erase(named, methodCardKey);
    named.resize(std::min(named.size(), readOptions<ExportOptions>(view, "export").panels));
    return named;
}

std::optional<Box> zoomOf(const Settings& view, const std::string& viewKey) {
    const Settings options = optionsOf(view, viewKey);
    const auto* const range = options.get<Vector>("range");
    return range != nullptr ? std::optional(Box{{(*range)[0], (*range)[1]}, {(*range)[2], (*range)[3]}})
                            : std::nullopt;
}

void setZoom(Settings& view, const std::string& viewKey, const std::optional<Box>& zoom) {
    if (zoom)
        view.set(viewKey + ".range", Vector{zoom->x.low, zoom->x.high, zoom->y.low, zoom->y.high});
    else
        view.erase(viewKey + ".range");
}

} // namespace stepscope
