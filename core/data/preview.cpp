#include "core/data/preview.h"

#include "core/data/labels.h"

#include <algorithm>
#include <cmath>

namespace stepscope {
namespace {

constexpr std::size_t shownRows = 40;
constexpr std::size_t shownColumns = 300;

bool isChosen(const Settings& choices, const std::string& name, std::size_t number) {
    const Texts chosen = choices.texts("features");
    return !choices.has("features") || std::ranges::count(chosen, lowered(name), lowered) +
                                               std::ranges::count(chosen, std::to_string(number)) >
                                           0;
}

Texts fewLabels(const Vector& targets, const Texts& words) {
    Texts names = labelsOf(targets, words).names;
    return names.size() <= 100 ? names : Texts();
}

void describe(const Table& table, const Settings& choices, DataPreview& preview) {
    preview.table = true;
    preview.description =
        "A table of " + countText(table.rows, "row") + " and " + countText(table.columns.size(), "column");
    preview.allColumns = table.columns.size() <= shownColumns;
    const TableColumn* target = nullptr;
    try {
        target = &targetColumn(table, choices);
        preview.labels = fewLabels(target->cells, target->numeric ? Texts() : target->words);
    } catch (const InputError& error) {
        preview.problem = error.cause();
    }
    for (std::size_t place = 0; place < table.columns.size(); ++place) {
        const TableColumn& column = table.columns[place];
        if (place >= shownColumns && &column != target)
            continue;
        const bool usable =
            column.numeric && &column != target && (!column.rowIndex || choices.has("features"));
        DataPreview::Column shown{column.name, column.numeric, &column == target,
                                  usable && isChosen(choices, column.name, place + 1)};
        for (const double cell : std::span(column.cells).first(std::min(table.rows, shownRows))) {
            if (std::isnan(cell))
                shown.cells.emplace_back();
            else
                shown.cells.push_back(column.numeric ? exactText(cell)
                                                     : column.words[static_cast<std::size_t>(cell)]);
        }
        preview.columns.push_back(std::move(shown));
    }
}

void describe(const LibsvmFile& data, const Settings& choices, DataPreview& preview) {
    const SparseRows& rows = data.features;
    preview.description = "LIBSVM data of " + countText(rows.rows(), "row") + ", " +
                          countText(rows.columns, "feature") + " and " +
                          countText(rows.values.size(), "value");
    preview.allColumns = rows.columns <= shownColumns;
    preview.labels = fewLabels(data.labels, {});
    const std::size_t count = std::min(rows.rows(), shownRows);
    preview.columns.push_back({"label", true, true, false, Texts(count)});
    for (std::size_t index = data.firstIndex; index < std::min(rows.columns, shownColumns) + data.firstIndex;
         ++index)
        preview.columns.push_back(
            {std::to_string(index), true, false, isChosen(choices, "", index), Texts(count, "0")});
    for (std::size_t row = 0; row < count; ++row) {
        preview.columns[0].cells[row] = exactText(data.labels[row]);
        for (std::size_t i = rows.starts[row]; i < rows.starts[row + 1] && rows.indices[i] < shownColumns;
             ++i)
            preview.columns[rows.indices[i] + 1].cells[row] = exactText(rows.values[i]);
    }
}

} // namespace

DataPreview previewData(const std::shared_ptr<const DataFile>& file, const Settings& choices, TargetKind kind,
                        const Task& task) {
    DataPreview preview;
    if (const auto* const table = std::get_if<Table>(&file->content))
        describe(*table, choices, preview);
    if (const auto* const data = std::get_if<LibsvmFile>(&file->content))
        describe(*data, choices, preview);
    try {
        // Standardising changes nothing that is shown here, and can be costly.
        const Dataset dataset = selectData(file, choices.without({"standardize"}), kind, task);
        preview.notices = dataset.notices;
        preview.notices.insert(preview.notices.begin(),
                               "In use: " + countText(dataset.matrix->shape().rows, "row") + " × " +
                                   countText(dataset.matrix->shape().columns, "feature") + ".");
    } catch (const InputError& error) {
        preview.problem = error.cause();
    }
    return preview;
}

} // namespace stepscope
