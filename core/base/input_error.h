#pragma once

#include <compare>
#include <cstddef>
#include <exception>
#include <string>

namespace stepscope {

enum class Section { None, Study, Objective, Run, View };

/// One key of an experiment: what a form marks and what a file's line is looked up by.
struct Field {
    Section section = Section::None;
    std::size_t run = 0;
    std::string key;

    auto operator<=>(const Field&) const = default;
};

/// Something the user gave that cannot be used. Every other exception is a failure of the program.
class InputError : public std::exception {
public:
    explicit InputError(std::string cause);
    InputError(std::string key, std::string cause);

    /// An error in a file. Line 0 stands for the whole file.
    static InputError inFile(const std::string& file, std::size_t line, const std::string& cause);

    [[nodiscard]] const char* what() const noexcept override { return message_.c_str(); }
    [[nodiscard]] const std::string& cause() const { return cause_; }
    [[nodiscard]] const Field& field() const { return field_; }
    /// Which entry of a list is at fault, or -1.
    [[nodiscard]] int element() const { return element_; }
    /// The character of a formula that is at fault, counted from 1, or 0.
    [[nodiscard]] int column() const { return column_; }

    /// The line of a text of several lines that is at fault, counted from 1, or 0.
    [[nodiscard]] int line() const { return line_; }

    // The layers an error passes through each add what they know. The innermost one wins.
    InputError& inKey(const std::string& key);
    InputError& inSection(Section section, std::size_t run = 0);
    InputError& atElement(int element);
    InputError& atColumn(int column);
    InputError& atLine(int line);
    InputError& atPlace(const std::string& file, std::size_t line);

private:
    InputError& compose();

    std::string cause_;
    Field field_;
    int element_ = -1;
    int column_ = 0;
    int line_ = 0;
    std::string place_;
    std::string message_;
};

/// Calls `work`, and files any input error it throws under `field`.
template <class Work>
decltype(auto) within(const Field& field, const Work& work) {
    try {
        return work();
    } catch (InputError& error) {
        error.inKey(field.key).inSection(field.section, field.run);
        throw;
    }
}

} // namespace stepscope
