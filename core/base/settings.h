#pragma once

#include "core/base/numbers.h"
#include "core/base/text.h"

#include <functional>
#include <map>
#include <variant>

namespace stepscope {

/// The user's own names in formulas, with their values.
using Names = std::map<std::string, double>;

using Value = std::variant<bool, double, std::string, Vector, Texts, Names>;

/// The value as an experiment file spells it.
std::string valueText(const Value& value);

/// The keys of one table of an experiment. The typed getters expect a checked table with its defaults filled
/// in.
class Settings {
public:
    using Map = std::map<std::string, Value, std::less<>>;

    Settings() = default;
    Settings(std::initializer_list<Map::value_type> values);

    [[nodiscard]] bool has(std::string_view key) const { return find(key) != nullptr; }
    [[nodiscard]] const Value* find(std::string_view key) const;
    /// Null unless the key is there and holds a T.
    template <class T>
    [[nodiscard]] const T* get(std::string_view key) const {
        return std::get_if<T>(find(key));
    }
    template <class T>
    [[nodiscard]] T valueOr(std::string_view key, const T& otherwise) const {
        const T* const value = get<T>(key);
        return value != nullptr ? *value : otherwise;
    }
    /// Whether the key holds exactly this word.
    [[nodiscard]] bool is(std::string_view key, std::string_view word) const;

    [[nodiscard]] double number(std::string_view key) const;
    [[nodiscard]] std::size_t count(std::string_view key) const;
    /// These three give an empty value or false for a missing key.
    [[nodiscard]] std::string text(std::string_view key) const;
    [[nodiscard]] Texts texts(std::string_view key) const;
    [[nodiscard]] bool flag(std::string_view key) const;

    void set(const std::string& key, Value value);
    void setIfMissing(const std::string& key, Value value);
    void erase(std::string_view key);
    [[nodiscard]] Settings without(const Texts& keys) const;

    [[nodiscard]] Map::const_iterator begin() const { return values_.begin(); }
    [[nodiscard]] Map::const_iterator end() const { return values_.end(); }
    /// Equal for equal settings, so that it can key a cache.
    [[nodiscard]] std::string fingerprint() const;

    bool operator==(const Settings& other) const;

private:
    Map values_;
};

} // namespace stepscope
