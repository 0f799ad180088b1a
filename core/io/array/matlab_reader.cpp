// The library matio is not used, because it stops at tables and strings, ignores checksums, and reads a
// struct only as a whole.
#include "core/io/array/matlab_reader.h"

#include "core/io/array/binary_numbers.h"

namespace stepscope {

NamedArray matlabObject(const std::string& name, const std::string& className) {
    if (className == "function_handle")
        return NamedArray::unusable(name, "is a function handle");
    std::string advice = "save its numbers as a plain matrix";
    if (className == "table" || className == "timetable" || className == "dataset")
        advice = "save it with writetable, or convert it with table2array";
    else if (className == "string" || className == "categorical")
        advice = "convert it with cellstr";
    return NamedArray::unusable(name,
                                "is a MATLAB object of the class " + inQuotes(className) + "; " + advice);
}

ArrayContent labelsOfCharacterMatrix(std::size_t rows, const Vector& units) {
    if (rows == 0 || units.empty() || units.size() % rows != 0)
        failAsCutShort();
    LabelCollector labels;
    Vector label(units.size() / rows);
    for (std::size_t row = 0; row < rows; ++row) {
        for (std::size_t i = 0; i < label.size(); ++i)
            label[i] = units[(i * rows) + row];
        labels.add(textOfCodeUnits(label));
    }
    return labels.finish();
}

} // namespace stepscope
