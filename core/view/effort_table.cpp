#include "core/view/effort_table.h"

#include "core/formula/label.h"

#include <algorithm>

namespace stepscope {
namespace {

using Cells = std::vector<Comparison::Cell>;

/// In the order of `effortMeasures`.
Cells cellsOf(const std::optional<Effort>& effort) {
    if (!effort) {
        Cells empty(effortMeasures().size(), notANumber);
        return empty;
    }
    return {static_cast<double>(effort->iterations), static_cast<double>(effort->gradients),
            static_cast<double>(effort->values), effort->seconds};
}

/// Marks the least of these cells, and any that are shown the same. If all are, none stands out.
void markBest(Comparison& table, const std::vector<Comparison::Place>& places) {
    const auto numberAt = [&table](const Comparison::Place& place) {
        const auto* const number = std::get_if<double>(&table.rows[place.first][place.second]);
        return number == nullptr ? infinity : std::fmin(*number, infinity);
    };
    std::vector<Comparison::Place> best;
    const auto least = std::ranges::min_element(places, {}, numberAt);
    for (const Comparison::Place& place : places)
        if (numberAt(place) < infinity && table.shownAt(place) == table.shownAt(*least))
            best.push_back(place);
    if (best.size() < places.size())
        table.best.insert(best.begin(), best.end());
}

Comparison::Column effortColumn(const std::string& title, const std::string& measure) {
    return {title, title, latexOfLabel(title),
            measure == "seconds" ? Comparison::Form::Seconds : Comparison::Form::Count};
}

Comparison runsByMeasures(const Efforts& efforts) {
    Comparison table{.columns = {{"run", "run", "run"}}};
    for (const auto& [name, effort] : efforts.runs) {
        Cells& row = table.rows.emplace_back(cellsOf(effort));
        row.insert(row.begin(), name);
    }
    for (const Choice& measure : effortMeasures()) {
        std::vector<Comparison::Place> column;
        column.reserve(table.rows.size());
        for (std::size_t row = 0; row < table.rows.size(); ++row)
            column.emplace_back(row, table.columns.size());
        table.columns.push_back(effortColumn(measure.key, measure.key));
        markBest(table, column);
    }
    return table;
}

Comparison experimentsByRuns(const std::vector<Efforts>& all, const std::string& measure) {
    const auto which =
        static_cast<std::size_t>(&entryOf(effortMeasures(), measure, "measure") - effortMeasures().data());
    Comparison table{.columns = {{"problem", "experiment", "problem"}}};
    const auto columnOf = [&table](const std::string& name) {
        const auto runs = std::span(table.columns).subspan(1);
        return 1 + static_cast<std::size_t>(std::ranges::find(runs, name, &Comparison::Column::title) -
                                            runs.begin());
    };
    for (const Efforts& efforts : all)
        for (const auto& [name, effort] : efforts.runs)
            if (columnOf(name) == table.columns.size())
                table.columns.push_back(effortColumn(name, measure));
    for (const Efforts& efforts : all) {
        Cells& row = table.rows.emplace_back(table.columns.size(), std::string());
        row[0] = efforts.experiment;
        std::vector<Comparison::Place> places;
        for (const auto& [name, effort] : efforts.runs) {
            row[columnOf(name)] = cellsOf(effort)[which];
            places.emplace_back(table.rows.size() - 1, columnOf(name));
        }
        markBest(table, places);
    }
    return table;
}

} // namespace

const std::vector<Choice>& effortMeasures() {
    static const std::vector<Choice> measures{{"iterations", "Iterations"},
                                              {"gradients", "Gradients"},
                                              {"values", "Values of f"},
                                              {"seconds", "Seconds"}};
    return measures;
}

std::string nameOfExperiment(const Experiment& experiment, const std::string& source) {
    const std::string title = experiment.study.text("title");
    return title.empty() ? std::filesystem::path(source).stem().string() : title;
}

Efforts effortsOf(const Study& study, const std::string& name, double tolerance, const Task& task) {
    Efforts efforts{name, {}, study.options().iterations, study.hasNoise()};
    const Texts names = study.experiment.runNames();
    for (std::size_t i = 0; i < names.size(); ++i) {
        task.report("Timing " + names[i]);
        if (!study.experiment.runs[i].hidden())
            efforts.runs.emplace_back(names[i], effortOf(*study.runs[i], *study.problem, tolerance, task));
    }
    return efforts;
}

std::string effortCsv(const std::vector<Efforts>& all) {
    Comparison table{.columns = {{.key = "experiment"}, {.key = "run"}}};
    for (const Choice& measure : effortMeasures())
        table.columns.push_back({.key = measure.key});
    for (const Efforts& efforts : all) {
        for (const auto& [name, effort] : efforts.runs) {
            Cells& row = table.rows.emplace_back(cellsOf(effort));
            row.insert(row.begin(), {efforts.experiment, name});
        }
    }
    return table.csv();
}

Comparison effortTable(const std::vector<Efforts>& all, double tolerance, const std::string& measure) {
    Comparison table = all.size() == 1 ? runsByMeasures(all.front()) : experimentsByRuns(all, measure);
    const bool sameLimit =
        std::ranges::count(all, all.front().iterations, &Efforts::iterations) == std::ssize(all);
    table.booktabs = true;
    table.note =
        (all.size() == 1 ? "What each run needs" : entryOf(effortMeasures(), measure, "measure").label) +
        " until ‖∇f‖ is " + roundedText(tolerance) +
        " of its start. A dash means that it does not get there in " +
        (sameLimit ? countText(all.front().iterations, "iteration") : "its iterations") +
        ". Each run is timed alone." +
        (std::ranges::any_of(all, &Efforts::noisy) ? " A run with noise makes one draw." : "");
    return table;
}

} // namespace stepscope
