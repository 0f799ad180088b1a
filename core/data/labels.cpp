#include "core/data/labels.h"

#include "core/base/input_error.h"
#include "core/io/table/cell.h"

#include <algorithm>
#include <cmath>
#include <set>

namespace stepscope {

Labels labelsOf(const Vector& targets, const Texts& words) {
    std::set<double> distinct;
    for (const double target : targets)
        if (!std::isnan(target))
            distinct.insert(target);
    const auto nameOf = [&words](double value) {
        return words.empty() ? exactText(value) : words[static_cast<std::size_t>(value)];
    };
    Labels labels{.values = {distinct.begin(), distinct.end()}};
    if (!words.empty())
        std::ranges::sort(labels.values, {}, nameOf);
    for (const double value : labels.values)
        labels.names.push_back(nameOf(value));
    return labels;
}

std::string makeBinary(Vector& targets, const Texts& words, const std::optional<std::string>& positive,
                       const std::string& advice) {
    const Labels labels = labelsOf(targets, words);
    std::size_t chosen = labels.values.size() - 1;
    if (positive) {
        const auto number = numberInCell(*positive);
        chosen = static_cast<std::size_t>(std::ranges::find(labels.names, *positive) - labels.names.begin());
        if (chosen == labels.names.size() && number)
            chosen = static_cast<std::size_t>(std::ranges::find(labels.names, exactText(number->value)) -
                                              labels.names.begin());
        if (chosen == labels.names.size())
            throw InputError("positive", "no row has the label " + inQuotes(*positive) + "; the labels are " +
                                             listed(labels.names));
    } else if (labels.values.size() > 2) {
        throw InputError("positive", "there are " + countText(labels.values.size(), "label") + " (" +
                                         listed(labels.names, "and", 6) +
                                         "), so set \"positive\" to the one that counts as +1" + advice);
    }
    const bool onlyNegatives =
        !positive && labels.values.size() == 1 && words.empty() && labels.values[0] <= 0;
    for (double& target : targets)
        target = target == labels.values[chosen] && !onlyNegatives ? 1 : -1;
    if (labels.values.size() == 1)
        return "Every row has the same label, " + labels.names[0] + ".";
    const auto positives = static_cast<std::size_t>(std::ranges::count(targets, 1.0));
    return "Label " + labels.names[chosen] + " counts as +1 (" + countText(positives, "row") + "), against " +
           countText(targets.size() - positives, "other") + ".";
}

} // namespace stepscope
