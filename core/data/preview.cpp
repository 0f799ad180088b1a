#include "core/data/preview.h"

#include "core/data/array_choice.h"
#include "core/data/array_selection.h"
#include "core/data/labels.h"
#include "core/data/table_selection.h"

#include <algorithm>
#include <cmath>

namespace stepscope {
namespace {

constexpr std::size_t shownRows = 40;
constexpr std::size_t shownColumns = 300;

void describe(const Table& table, const Settings& choices, DataPreview& preview) {
    preview.named = true;
    preview.header = table.hasHeader;
    const bool targetsApart = choices.has("rhs");
    preview.keys.emplace_back("rhs");
    if (!targetsApart)
        preview.keys.emplace_back("target");
    if (table.headerIsGuessed)
        preview.keys.emplace_back("header");
    preview.description =
        "A table of " + countText(table.rows, "row") + " and " + countText(table.columns.size(), "column");
    preview.allColumns = table.columns.size() <= shownColumns;
    const TableColumn* target = nullptr;
    std::vector<const TableColumn*> features;
    try {
        target = targetsApart ? nullptr : &targetColumn(table, choices);
        features = featureColumns(table, target, choices);
    } catch (const InputError& error) {
        preview.problem = error.cause();
    }
    if (std::ranges::any_of(table.columns, [target](const TableColumn& column) {
            return &column != target && !column.rowIndex && (!column.numeric || column.categorical);
        }))
        preview.keys.emplace_back("one_hot");
    for (std::size_t place = 0; place < table.columns.size(); ++place) {
        const TableColumn& column = table.columns[place];
        if (place >= shownColumns && &column != target)
            continue;
        DataPreview::Column shown{column.name, column.numeric, &column == target,
                                  std::ranges::count(features, &column) > 0};
        for (std::size_t row = 0; row < std::min(table.rows, shownRows); ++row) {
            if (const double cell = column.at(row); std::isnan(cell))
                shown.cells.emplace_back();
            else
                shown.cells.push_back(column.numeric ? exactText(cell)
                                                     : column.words[static_cast<std::size_t>(cell)]);
        }
        preview.columns.push_back(std::move(shown));
    }
}

/// `target` is a column's number, or else 0.
void showNumbered(const SparseRows& rows, std::size_t first, std::size_t target, const Settings& choices,
                  DataPreview& preview) {
    const Texts chosen = choices.texts("features");
    preview.allColumns = rows.columns <= shownColumns;
    for (std::size_t column = 0; column < std::min(rows.columns, shownColumns); ++column) {
        DataPreview::Column shown{std::to_string(column + first), true, column + 1 == target};
        shown.feature =
            !shown.target && (!choices.has("features") || std::ranges::count(chosen, shown.name) > 0);
        for (std::size_t row = 0; row < std::min(rows.rows(), shownRows); ++row)
            shown.cells.push_back(
                std::isnan(cellOf(rows, row, column)) ? "" : exactText(cellOf(rows, row, column)));
        preview.columns.push_back(std::move(shown));
    }
}

void describe(const LibsvmFile& data, const Settings& choices, DataPreview& preview) {
    const SparseRows& rows = data.features;
    preview.description = "LIBSVM data of " + countText(rows.rows(), "row") + ", " +
                          countText(rows.columns, "feature") + " and " +
                          countText(rows.values.size(), "value");
    preview.columns.push_back({"label", true, true});
    for (const double label : std::span(data.labels).first(std::min(rows.rows(), shownRows)))
        preview.columns.front().cells.push_back(exactText(label));
    showNumbered(rows, data.firstIndex, 0, choices, preview);
}

void describe(const DataFile& file, const Settings& choices, DataPreview& preview, const Task& task) {
    const auto& content = std::get<ArrayFile>(file.content);
    for (const NamedArray& array : content.arrays)
        if (array.whyNot.empty())
            preview.arrays.push_back(array.name);
    preview.description = countText(preview.arrays.size(), "array");
    if (preview.arrays.size() > 1)
        preview.keys.emplace_back("matrix");
    const NamedArray& matrix = chosenMatrix(file, choices);
    const auto entries = contentOf(matrix, file, "file", task);
    const SparseRows& rows = entries->rows;
    preview.description =
        "A matrix of " + countText(rows.rows(), "row") + " and " + countText(rows.columns, "column");
    preview.keys.emplace_back("rhs");
    bool table = !choices.is("kind", "matrix") && !choices.has("rhs") && !content.systems;
    try {
        const TargetKind kind =
            choices.is("kind", "logistic") || choices.has("positive") ? TargetKind::Binary : TargetKind::Real;
        table = table && chosenRightSide(file, matrix, choices, kind) == nullptr;
    } catch (const InputError& error) {
        preview.problem = error.what(); // The user may still choose a column.
    }
    if (table)
        preview.keys.emplace_back("target");
    const double target = std::clamp(columnNumber(choices.text("target")).value_or(infinity), 1.0,
                                     static_cast<double>(rows.columns));
    showNumbered(rows, 1,
                 table && preview.problem.empty() && target >= 1 ? static_cast<std::size_t>(target) : 0,
                 choices, preview);
}

} // namespace

DataPreview previewData(const DataFiles& files, const Settings& objective, const Task& task) {
    const DataFile& file = *files.main;
    DataPreview preview{.keys = {"standardize", "intercept"}};
    try {
        if (const auto* const table = std::get_if<Table>(&file.content))
            describe(*table, objective, preview);
        else if (const auto* const data = std::get_if<LibsvmFile>(&file.content))
            describe(*data, objective, preview);
        else
            describe(file, objective, preview, task);
        if (objective.is("kind", "matrix")) {
            symmetricMatrixOf(file, objective, task);
            return preview;
        }
        if (!preview.allColumns)
            preview.keys.emplace_back("features");
        const Selection selection = selectRows(files, objective, TargetKind::Binary, task);
        if (Texts names = labelsOf(selection.targets, selection.words).names; names.size() <= 100)
            preview.labels = std::move(names);
        const bool binary = objective.is("kind", "logistic");
        if (binary || objective.has("positive") || !selection.words.empty())
            preview.keys.emplace_back("positive");
        // Standardising changes nothing that is shown here, and can be costly.
        const Dataset dataset = selectData(files, objective.without({"standardize"}),
                                           binary ? TargetKind::Binary : TargetKind::Real, task);
        preview.notices = dataset.notices;
        preview.notices.insert(preview.notices.begin(),
                               "In use: " + countText(dataset.matrix->shape().rows, "row") + " × " +
                                   countText(dataset.matrix->shape().columns, "feature") + ".");
    } catch (const InputError& error) {
        preview.problem = error.what();
    }
    return preview;
}

} // namespace stepscope
