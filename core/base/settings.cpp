#include "core/base/settings.h"

#include "core/base/input_error.h"

#include <cmath>

namespace stepscope {
namespace {

struct Spelling {
    std::string operator()(bool flag) const { return flag ? "true" : "false"; }

    std::string operator()(double number) const {
        const std::string text = exactText(number);
        // Bare digits are a TOML integer, which has no −0 and must fit 64 bits.
        const bool needsPoint =
            text == "-0" || (text.size() > 16 && text.find_first_of(".e") == std::string::npos);
        return needsPoint ? text + ".0" : text;
    }

    std::string operator()(const std::string& text) const {
        static constexpr std::string_view hex = "0123456789ABCDEF";
        std::string spelt = "\"";
        for (const char c : text) {
            const auto code = static_cast<unsigned char>(c);
            if (c == '"' || c == '\\')
                spelt += {'\\', c};
            else if (code < 0x20 || code == 0x7F)
                spelt += {'\\', 'u', '0', '0', hex[code / 16], hex[code % 16]};
            else
                spelt += c;
        }
        return spelt + "\"";
    }

    template <class T>
    std::string operator()(const std::vector<T>& list) const {
        Texts parts;
        for (const T& entry : list)
            parts.push_back((*this)(entry));
        return "[" + joined(parts, ", ") + "]";
    }

    std::string operator()(const Names& names) const {
        Texts parts;
        for (const auto& [name, number] : names) {
            const bool bare =
                name.find_first_not_of("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_") ==
                std::string::npos;
            parts.push_back((bare && !name.empty() ? name : (*this)(name)) + " = " + (*this)(number));
        }
        return parts.empty() ? "{}" : "{ " + joined(parts, ", ") + " }";
    }
};

} // namespace

std::string valueText(const Value& value) {
    return std::visit(Spelling(), value);
}

Settings::Settings(std::initializer_list<Map::value_type> values) : values_(values) {}

const Value* Settings::find(std::string_view key) const {
    const auto entry = values_.find(key);
    return entry == values_.end() ? nullptr : &entry->second;
}

bool Settings::is(std::string_view key, std::string_view word) const {
    const auto* const text = get<std::string>(key);
    return text != nullptr && *text == word;
}

double Settings::number(std::string_view key) const {
    if (const auto* const number = get<double>(key))
        return *number;
    throw InputError(std::string(key), "a number is required here");
}

std::size_t Settings::count(std::string_view key) const {
    return static_cast<std::size_t>(number(key));
}

std::string Settings::text(std::string_view key) const {
    if (const auto* const number = get<double>(key))
        return exactText(*number);
    return valueOr(key, std::string());
}

Texts Settings::texts(std::string_view key) const {
    Texts texts = valueOr(key, Texts());
    for (const double number : valueOr(key, Vector()))
        texts.push_back(exactText(number));
    return texts;
}

bool Settings::flag(std::string_view key) const {
    return valueOr(key, false);
}

void Settings::set(const std::string& key, Value value) {
    values_.insert_or_assign(key, std::move(value));
}

void Settings::setIfMissing(const std::string& key, Value value) {
    if (!has(key))
        set(key, std::move(value));
}

void Settings::erase(std::string_view key) {
    if (const auto entry = values_.find(key); entry != values_.end())
        values_.erase(entry);
}

Settings Settings::without(const Texts& keys) const {
    Settings rest = *this;
    for (const std::string& key : keys)
        rest.erase(key);
    return rest;
}

std::string Settings::fingerprint() const {
    std::string text;
    for (const auto& [key, value] : values_)
        text += key + "=" + valueText(value) + ";";
    return text;
}

bool Settings::operator==(const Settings& other) const {
    return values_ == other.values_;
}

} // namespace stepscope
