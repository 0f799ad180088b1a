#pragma once

#include <QJsonValue>

#include <cmath>
#include <optional>
#include <string>

namespace stepscope::app {

/// JSON has no infinity or NaN.
inline QJsonValue json(std::optional<double> value) {
    return value && std::isfinite(*value) ? QJsonValue(*value + 0.0) : QJsonValue();
}
inline QJsonValue json(const std::string& text) {
    return QString::fromStdString(text);
}

} // namespace stepscope::app
