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
        addGroup(kind.key, kind.options + labelParameters() +
                               Parameters{{.key = "range", .kind = ValueKind::NumberList}});
    addGroup("export", exportParameters());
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

Settings optionsOf(const Settings& view, std::string_view group) {
    Settings options;
    for (const auto& [key, value] : view)
        if (key.starts_with(group) && key.size() > group.size() && key[group.size()] == '.')
            options.set(key.substr(group.size() + 1), value);
    return options;
}

void setViewOption(Settings& view, const std::string& group, const std::string& key,
                   const std::optional<Value>& value) {
    const std::string prefix = group + ".";
    const bool wasInches = view.is("export.unit", "in");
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

const Parameters& labelParameters() {
    static const Parameters parameters{
        {.key = "title",
         .label = "title",
         .help = "A heading above the figure. Papers usually leave it to the caption.",
         .kind = ValueKind::Text},
        {.key = "x_label",
         .label = "x label",
         .help = "Replaces the title of the horizontal axis.",
         .kind = ValueKind::Text},
        {.key = "y_label",
         .label = "y label",
         .help = "Replaces the title of the vertical axis.",
         .kind = ValueKind::Text},
    };
    return parameters;
}

const Parameters& exportParameters() {
    static const Parameters parameters{
        {.key = "unit",
         .label = "unit",
         .help = "What width and height are measured in.",
         .kind = ValueKind::Choice,
         .fallback = "cm",
         .choices = {{"cm", "Centimetres"}, {"in", "Inches"}}},
        {.key = "width", .label = "width", .help = "The figure's width on paper.", .allowed = {1, 100}},
        {.key = "height", .label = "height", .help = "The figure's height on paper.", .allowed = {1, 100}},
        {.key = "font_size",
         .label = "font size",
         .help = "In points, at that size on paper.",
         .fallback = 9.0,
         .allowed = {4, 40}},
        {.key = "dpi",
         .label = "PNG dpi",
         .help = "The resolution of a PNG, in dots per inch.",
         .kind = ValueKind::Integer,
         .fallback = 300.0,
         .allowed = {30, 2400}},
        {.key = "style",
         .label = "style",
         .help = "Print is white, with dashes and markers that survive greyscale.",
         .kind = ValueKind::Choice,
         .fallback = "print",
         .choices = {{"print", "Print"}, {"light", "Colour on white"}, {"dark", "Colour on dark"}}},
        {.key = "notes",
         .label = "notes",
         .help = "Keep the small print under the plot.",
         .kind = ValueKind::Flag,
         .fallback = true},
    };
    return parameters;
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

std::optional<std::size_t> cursorOf(const Settings& view) {
    return view.has("cursor") ? std::optional(view.count("cursor")) : std::nullopt;
}

Texts panesOf(const Settings& view) {
    Texts panes = view.texts("panes");
    for (const std::string_view usual :
         std::initializer_list<std::string_view>{"convergence", "root-modulus", "stability", methodCardKey})
        if (panes.size() < paneCount && std::ranges::count(panes, usual) == 0)
            panes.emplace_back(usual);
    return panes;
}

} // namespace stepscope
