#include "core/base/input_error.h"

#include <utility>

namespace stepscope {
namespace {

std::string placeText(const std::string& file, std::size_t line) {
    return line == 0 ? file : file + ":" + std::to_string(line);
}

std::string sectionText(const Field& field) {
    switch (field.section) {
    case Section::Objective:
        return "objective";
    case Section::Run:
        return "run " + std::to_string(field.run + 1);
    case Section::View:
        return "view";
    default:
        return {};
    }
}

} // namespace

InputError::InputError(std::string cause) : cause_(std::move(cause)) {
    compose();
}

InputError::InputError(std::string key, std::string cause) : cause_(std::move(cause)) {
    field_.key = std::move(key);
    compose();
}

InputError InputError::inFile(const std::string& file, std::size_t line, const std::string& cause) {
    return InputError(placeText(file, line) + ": " + cause);
}

InputError& InputError::inKey(const std::string& key) {
    if (field_.key.empty())
        field_.key = key;
    return compose();
}

InputError& InputError::inSection(Section section, std::size_t run) {
    if (field_.section == Section::None) {
        field_.section = section;
        field_.run = run;
    }
    return compose();
}

InputError& InputError::atElement(int element) {
    element_ = element;
    return compose();
}

InputError& InputError::atColumn(int column) {
    column_ = column;
    return compose();
}

InputError& InputError::atLine(int line) {
    line_ = line;
    return compose();
}

InputError& InputError::atPlace(const std::string& file, std::size_t line) {
    if (place_.empty())
        place_ = placeText(file, line);
    return compose();
}

InputError& InputError::compose() {
    std::string where = sectionText(field_);
    const auto add = [&where](const std::string& part) { where += (where.empty() ? "" : ", ") + part; };
    if (!field_.key.empty())
        add(element_ < 0 ? field_.key : field_.key + "[" + std::to_string(element_) + "]");
    if (line_ > 0)
        add("line " + std::to_string(line_));
    if (column_ > 0)
        add("column " + std::to_string(column_));
    message_ = (place_.empty() ? "" : place_ + ": ") + (where.empty() ? "" : where + ": ") + cause_;
    return *this;
}

} // namespace stepscope
