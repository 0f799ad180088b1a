#include "core/io/csv.h"

#include <cmath>

namespace stepscope {

std::string csvText(std::string_view text) {
    const std::string_view bare = trimmed(text);
    const bool formula =
        !bare.empty() && std::string_view("=+-@").find(bare.front()) != std::string_view::npos;
    std::string cell = (formula ? "'" : "") + std::string(text);
    if (cell.find_first_of(",;\t\"\r\n") == std::string::npos && bare.size() == text.size())
        return cell;
    std::string quoted = "\"";
    for (const char c : cell)
        quoted.append(c == '"' ? 2 : 1, c);
    return quoted + "\"";
}

CsvWriter::CsvWriter(TextSink sink, const Texts& header) : sink_(std::move(sink)) {
    for (const std::string& title : header)
        pending_ += (pending_.empty() ? "" : ",") + csvText(title);
    pending_ += '\n';
}

void CsvWriter::row(const std::string& name, std::span<const double> numbers) {
    if (name != name_) {
        name_ = name;
        nameCell_ = csvText(name);
    }
    pending_ += nameCell_;
    for (const double number : numbers)
        pending_.append(",").append(std::isnan(number) ? "" : exactText(number));
    pending_ += '\n';
    if (pending_.size() > 1U << 16U)
        flush();
}

void CsvWriter::flush() {
    sink_(pending_);
    pending_.clear();
}

} // namespace stepscope
