#include "core/data/proposal.h"

#include "core/data/array_choice.h"
#include "core/data/labels.h"
#include "core/data/table_selection.h"
#include "core/io/stream/archive_reader.h"

#include <algorithm>
#include <cmath>

namespace stepscope {
namespace {

/// 1 for sparse data, which standardising would fill in.
double scaleRatioOf(const SparseRows& rows) {
    if (rows.values.size() < rows.rows() * rows.columns / 4)
        return 1;
    Vector squares(rows.columns);
    for (std::size_t i = 0; i < rows.values.size(); ++i)
        squares[rows.indices[i]] += rows.values[i] * rows.values[i];
    Interval range;
    for (const double square : squares)
        range.include(square > 0 ? square : notANumber);
    return range.empty() ? 1 : std::sqrt(range.high / range.low);
}

/// A few whole numbers that each occur often, or that count from 0 or 1, may be classes as well as amounts.
bool mayBeClasses(const Vector& values, std::size_t rows) {
    const bool counts = (values.front() == 0 || values.front() == 1) &&
                        values.back() - values.front() + 1 == static_cast<double>(values.size());
    return std::ranges::all_of(values, [](double value) { return value == std::floor(value); }) &&
           2 * values.size() <= rows && values.size() <= (counts ? 30 : 4);
}

bool isSymmetricSystem(const DataFile& file, const Task& task) {
    const Settings usual;
    const NamedArray& matrix = chosenMatrix(file, usual);
    if (matrix.rows != matrix.columns)
        return false;
    const auto content = contentOf(matrix, file, "file", task);
    return !asymmetryOf(content->rows, content->precision) &&
           (std::get<ArrayFile>(file.content).systems ||
            chosenRightSide(file, matrix, usual, TargetKind::Real) == nullptr);
}

void proposeForTarget(Proposal& proposal, const Task& task) {
    const Selection selection = selectRows(proposal.files, proposal.objective, TargetKind::Binary, task);
    const Labels labels = labelsOf(selection.targets, selection.words);
    const auto* const arrays = std::get_if<ArrayFile>(&proposal.files.main->content);
    const bool system = arrays != nullptr && arrays->systems;
    proposal.scaleRatio = system ? 1 : scaleRatioOf(*selection.rows);
    if (system || (selection.words.empty() && labels.values.size() != 2 &&
                   !mayBeClasses(labels.values, selection.targets.size())))
        return;
    proposal.objective.set("kind", std::string("logistic"));
    if (labels.values.size() == 2)
        return;
    const auto* const table = std::get_if<Table>(&proposal.files.main->content);
    proposal.question =
        "What should be predicted? The " +
        (table != nullptr
             ? (table->declaredTarget ? "output, " : "last column, ") + targetColumn(*table, {}).name + ","
             : "target") +
        " has " + countText(labels.values.size(), "value") + " (" + listed(labels.names, "and", 4) + ").";
    for (std::size_t place = table != nullptr ? table->columns.size() : 0; place-- > 0;) {
        // A text target with a few labels is surely meant as the target.
        if (const TableColumn& column = table->columns[place];
            hasTwoLabels(column) &&
            (labels.values.size() > 30 || (selection.words.empty() && !column.numeric))) {
            proposal.objective.set("target", column.name);
            proposal.question += " The column " + column.name + " has two labels, so it is proposed.";
            return;
        }
    }
    proposal.objective.set("positive", labels.names.front());
    proposal.question += " The first against the others is proposed.";
}

} // namespace

Proposal proposeObjective(const std::filesystem::path& path, DataSource& data, const Task& task) {
    // Such a file is not even read until the user has allowed it to run.
    if (lowered(path.extension().string()) == ".py")
        return {{{"kind", std::string("python")}, {"file", path.string()}}};
    Proposal proposal{.objective = {{"kind", std::string("least-squares")}, {"file", path.string()}},
                      .files = {data.file(path, task)}};
    const DataFile& file = *proposal.files.main;
    try {
        if (const auto* const arrays = std::get_if<ArrayFile>(&file.content)) {
            if (isSymmetricSystem(file, task)) {
                proposal.objective.set("kind", std::string("matrix"));
                return proposal;
            }
            std::error_code ignored;
            if (const auto side = rightSideBeside(path);
                arrays->systems && arrays->arrays.size() == 1 && std::filesystem::exists(side, ignored)) {
                proposal.objective.set("rhs", side.string());
                proposal.files.rightSide = data.file(side, task);
            }
        }
        proposeForTarget(proposal, task);
    } catch (const InputError&) {
        proposal.question = "This file needs a choice before it can be used.";
    }
    return proposal;
}

} // namespace stepscope
