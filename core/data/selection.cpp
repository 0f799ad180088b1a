#include "core/data/selection.h"

#include "core/data/feature_transforms.h"
#include "core/data/labels.h"

#include <algorithm>
#include <cmath>

namespace stepscope {
namespace {

struct Selection {
    std::shared_ptr<const SparseRows> rows;
    Vector targets;
    Texts words;
    Texts notices;
    std::string advice; ///< Other columns that would do as a binary target.
};

Texts namesWhere(const Table& table, const std::function<bool(const TableColumn&)>& wanted) {
    Texts names;
    for (const TableColumn& column : table.columns)
        if (wanted(column))
            names.push_back(column.name);
    return names;
}

const TableColumn& columnNamed(const Table& table, const std::string& name, const std::string& key) {
    if (const auto found = std::ranges::find(table.columns, name, &TableColumn::name);
        found != table.columns.end()) {
        if (std::ranges::count(table.columns, name, &TableColumn::name) > 1)
            throw InputError(key,
                             "several columns are called " + inQuotes(name) + "; give its number instead");
        return *found;
    }
    const auto inAnyCase = [&name](const TableColumn& column) {
        return lowered(column.name) == lowered(name);
    };
    if (std::ranges::count_if(table.columns, inAnyCase) == 1)
        return *std::ranges::find_if(table.columns, inAnyCase);
    const auto number = parseNumber(name);
    if (!number)
        throw InputError(key, "no column is called " + inQuotes(name) +
                                  suggestion(name, namesWhere(table, [](const auto&) { return true; })));
    if (!(*number >= 1 && *number <= static_cast<double>(table.columns.size())) ||
        *number != std::floor(*number))
        throw InputError(key, "there is no column " + name + "; they run from 1 to " +
                                  std::to_string(table.columns.size()));
    return table.columns[static_cast<std::size_t>(*number) - 1];
}

bool isEmpty(const TableColumn& column) {
    return std::ranges::all_of(column.cells, [](double cell) { return std::isnan(cell); });
}
bool isUsable(const TableColumn& column) {
    return column.numeric && !column.rowIndex && !isEmpty(column);
}

bool hasTwoLabels(const TableColumn& column) {
    Vector seen;
    for (const double cell : column.cells) {
        if (!std::isnan(cell) && std::ranges::count(seen, cell) == 0)
            seen.push_back(cell);
        if (seen.size() > 2)
            break;
    }
    return seen.size() == 2;
}

std::vector<const TableColumn*> featureColumns(const Table& table, const TableColumn& target,
                                               const Settings& choices, Texts& notices) {
    std::vector<const TableColumn*> features;
    for (const std::string& name : choices.texts("features")) {
        const TableColumn& column = columnNamed(table, name, "features");
        if (&column == &target)
            throw InputError("features",
                             inQuotes(column.name) + " is the target, so it cannot be a feature too");
        if (!column.numeric)
            throw InputError("features", inQuotes(column.name) + " holds text; the numeric columns are " +
                                             listed(namesWhere(table, isUsable)));
        if (std::ranges::count(features, &column) > 0)
            throw InputError("features", inQuotes(column.name) + " is named twice");
        features.push_back(&column);
    }
    if (choices.has("features"))
        return features;
    for (const TableColumn& column : table.columns)
        if (&column != &target && isUsable(column))
            features.push_back(&column);
    const auto noteLeftOut = [&](const std::string& what,
                                 const std::function<bool(const TableColumn&)>& reason) {
        const Texts names = namesWhere(
            table, [&](const TableColumn& column) { return &column != &target && reason(column); });
        if (!names.empty())
            notices.push_back("Left out " + countText(names.size(), what) + ": " + listed(names) + ".");
    };
    noteLeftOut("text column", [](const TableColumn& column) { return !column.numeric; });
    noteLeftOut("empty column", isEmpty);
    noteLeftOut("row-number column", &TableColumn::rowIndex);
    return features;
}

Selection selectFromTable(const Table& table, const std::string& file, const Settings& choices,
                          TargetKind kind) {
    const TableColumn& target = targetColumn(table, choices);
    if (isEmpty(target))
        throw InputError("target", inQuotes(target.name) + " is empty; set \"target\" to another column: " +
                                       listed(namesWhere(table, std::not_fn(isEmpty)), "or"));
    if (kind == TargetKind::Real && !target.numeric)
        throw InputError("target", inQuotes(target.name) +
                                       " holds text; set \"target\" to a numeric column: " +
                                       listed(namesWhere(table, isUsable), "or"));
    Selection selection{.words = target.numeric ? Texts() : target.words, .notices = table.notices};
    selection.notices.push_back("The target is " + target.name + ".");
    if (const Texts twoValued = namesWhere(table, hasTwoLabels); !twoValued.empty())
        selection.advice = ", or set \"target\" to a column with two labels: " + listed(twoValued, "or");
    else if (!choices.has("target"))
        selection.advice = ", or set \"target\" to another column than " + target.name;

    auto used = featureColumns(table, target, choices, selection.notices);
    if (used.empty())
        throw InputError(choices.has("features") ? "features" : "file",
                         file + ": no numeric column is left as a feature");
    const std::size_t features = used.size();
    used.push_back(&target);
    for (const TableColumn* const column : used)
        if (column->faultLine > 0)
            throw InputError::inFile(file, column->faultLine,
                                     "in " + inQuotes(column->name) + ", " + column->fault)
                .inKey("file");

    requireMemory(12.0 * static_cast<double>(table.rows * used.size()), "the table");
    SparseRows rows{.columns = features};
    rows.indices.reserve(table.rows * features);
    rows.values.reserve(table.rows * features);
    for (std::size_t row = 0; row < table.rows; ++row) {
        if (std::ranges::any_of(used,
                                [row](const TableColumn* column) { return std::isnan(column->cells[row]); }))
            continue;
        for (std::size_t feature = 0; feature < features; ++feature)
            rows.add(feature, used[feature]->cells[row]);
        rows.endRow();
        selection.targets.push_back(target.cells[row]);
    }
    if (rows.rows() == 0)
        throw InputError("file", file + ": every row has a missing cell");
    if (rows.rows() < table.rows)
        selection.notices.push_back("Left out " + countText(table.rows - rows.rows(), "row") +
                                    " with missing cells.");
    selection.rows = std::make_shared<SparseRows>(std::move(rows));
    return selection;
}

Selection selectFromLibsvm(const std::shared_ptr<const DataFile>& file, const LibsvmFile& data,
                           const Settings& choices) {
    if (choices.has("target"))
        throw InputError("target", "applies only to tables; a LIBSVM row starts with its target");
    Selection selection{.rows = {file, &data.features}, .targets = data.labels};
    if (data.firstIndex == 0)
        selection.notices.emplace_back("An index 0 occurs, so indices count from 0.");
    if (!choices.has("features"))
        return selection;
    std::vector<std::size_t> columns;
    for (const std::string& name : choices.texts("features")) {
        const double column = parseNumber(name).value_or(-1) - static_cast<double>(data.firstIndex);
        if (!(column >= 0 && column < static_cast<double>(data.features.columns)) ||
            column != std::floor(column))
            throw InputError("features", "there is no feature " + inQuotes(name) + "; the indices run from " +
                                             std::to_string(data.firstIndex) + " to " +
                                             std::to_string(data.features.columns - 1 + data.firstIndex));
        if (std::ranges::count(columns, static_cast<std::size_t>(column)) > 0)
            throw InputError("features", name + " is named twice");
        columns.push_back(static_cast<std::size_t>(column));
    }
    if (columns.empty())
        throw InputError("features", "must name at least one feature");
    selection.rows = std::make_shared<SparseRows>(withColumns(data.features, columns));
    return selection;
}

} // namespace

Parameters dataFileParameters(TargetKind kind, bool required) {
    Parameters parameters{
        {.key = "file",
         .label = "data file",
         .help = std::string("A LIBSVM file or a table, which may be compressed.") +
                 (required ? "" : " Without one, the data is generated."),
         .kind = ValueKind::Path,
         .required = required},
        {.key = "target",
         .label = "target",
         .help = "The table's column to predict: its name, or its number from 1. By default the last.",
         .kind = ValueKind::Text},
        {.key = "positive",
         .label = "positive",
         .help = "The label that counts as +1, against all others.",
         .kind = ValueKind::Text},
        {.key = "features",
         .label = "features",
         .help = "The columns to use, by name or number. By default every numeric one.",
         .kind = ValueKind::TextList},
        {.key = "standardize",
         .label = "standardise",
         .help = "Shift and scale each feature to mean 0 and variance 1.",
         .kind = ValueKind::Flag,
         .fallback = false},
        {.key = "intercept",
         .label = "intercept",
         .help = "Add a feature that is 1 in every row.",
         .kind = ValueKind::Flag,
         .fallback = false},
    };
    for (Parameter& parameter : std::span(parameters).subspan(1)) {
        parameter.onlyWith = "file";
        parameter.advanced = true;
    }
    if (kind == TargetKind::Real)
        parameters[2].help += " Without it, the target's own numbers are used.";
    return parameters;
}

const TableColumn& targetColumn(const Table& table, const Settings& choices) {
    return choices.has("target") ? columnNamed(table, choices.text("target"), "target")
                                 : table.columns.back();
}

Dataset selectData(const std::shared_ptr<const DataFile>& file, const Settings& choices, TargetKind kind,
                   const Task& task) {
    if (std::holds_alternative<SparseRows>(file->content))
        throw InputError("file",
                         file->name + ": is a Matrix Market file; use it with the objective \"matrix\"");
    const auto positive = choices.has("positive") ? std::optional(choices.text("positive")) : std::nullopt;
    if (positive)
        kind = TargetKind::Binary;
    const auto* const table = std::get_if<Table>(&file->content);
    Selection selection = table != nullptr
                              ? selectFromTable(*table, file->name, choices, kind)
                              : selectFromLibsvm(file, std::get<LibsvmFile>(file->content), choices);

    if (kind == TargetKind::Binary)
        selection.notices.push_back(
            makeBinary(selection.targets, selection.words, positive, selection.advice));
    if (choices.flag("standardize"))
        selection.rows = std::make_shared<SparseRows>(
            within({.key = "standardize"}, [&] { return standardized(*selection.rows, task); }));
    if (choices.flag("intercept"))
        selection.rows = std::make_shared<SparseRows>(withIntercept(*selection.rows));
    const auto matrix = std::make_shared<SparseMatrix>(selection.rows);
    return {matrix, std::move(selection.targets),
            describeData(std::filesystem::path(file->name).filename().string(), *matrix),
            std::move(selection.notices)};
}

} // namespace stepscope
