#pragma once

#include "core/base/parameter.h"

namespace stepscope {

/// The one place where the keys of a view's options are read. Each call declares an option and returns its
/// value, so a function that fills a struct from a reader also says what the form and the file may hold.
class OptionReader {
public:
    template <class T>
    struct Alternative {
        T value;
        std::string key;
        std::string label;
    };

    /// `given` is checked, and has no view's name in front of its keys.
    explicit OptionReader(Settings given = {}) : given_(std::move(given)) {}

    [[nodiscard]] const Parameters& declared() const { return declared_; }

    template <class T>
    T choice(const std::string& key, const std::string& label, const std::string& help,
             const std::vector<Alternative<T>>& alternatives, std::size_t usual = 0) {
        return alternatives
            [chosen({.key = key, .label = label, .help = help, .choices = choicesOf(alternatives)}, usual)]
                .value;
    }
    /// A choice between "linear" and "log".
    bool logarithmic(const std::string& key, const std::string& label, bool usual);
    bool flag(const std::string& key, const std::string& label, const std::string& help, bool usual);
    /// Nothing if it is neither given nor has a fallback.
    std::optional<double> number(Parameter parameter);
    /// For a parameter with a fallback.
    std::size_t count(Parameter parameter);
    // These are empty if not given.
    Vector numbers(Parameter parameter);
    std::string text(const std::string& key, const std::string& label, const std::string& help);

private:
    /// Declares it, and returns the given value or else the fallback, if any.
    const Value* read(Parameter parameter);
    std::size_t chosen(Parameter parameter, std::size_t usual);

    Settings given_;
    Parameters declared_;
};

/// The parameters of a struct with `static Options read(OptionReader&)`.
template <class Options>
Parameters parametersOf() {
    OptionReader reader;
    Options::read(reader);
    return reader.declared();
}

/// A slot names a pane's options. It is the view's key, such as "convergence". If several panes show that
/// view, the later ones are "convergence-2" and so on. A slot may stand wherever a view's key is asked for.
std::string_view viewOfSlot(std::string_view slot);

/// The keys of the [view] table that start with `group` and a dot, without those. A later slot also gets
/// those of the first one that it does not have itself.
Settings optionsOf(const Settings& view, std::string_view group);

template <class Options>
Options readOptions(const Settings& view, std::string_view group) {
    OptionReader reader(optionsOf(view, group));
    return Options::read(reader);
}

} // namespace stepscope
