#pragma once

#include <optional>
#include <string>

namespace stepscope {

/// A number type whose arithmetic writes a formula. Running a built-in method's own code on symbols
/// gives its typed form, so the two cannot disagree.
class Symbol {
public:
    Symbol() : Symbol(0.0) {}
    Symbol(double number); // Implicit, to stand in for double.
    static Symbol named(std::string name);

    [[nodiscard]] const std::string& text() const { return text_; }

    friend Symbol operator-(const Symbol& a);
    friend Symbol operator+(const Symbol& a, const Symbol& b);
    friend Symbol operator-(const Symbol& a, const Symbol& b);
    friend Symbol operator*(const Symbol& a, const Symbol& b);
    friend Symbol operator/(const Symbol& a, const Symbol& b);
    friend Symbol square(const Symbol& a);
    friend Symbol larger(const Symbol& a, const Symbol& b);

private:
    enum class Binding { Sum, Product, Power, Atom };

    Symbol(std::string text, Binding binding);
    [[nodiscard]] std::string operand(Binding needed) const;
    /// A product with a minus sign in front, which can be pulled out.
    [[nodiscard]] bool negative() const { return binding_ != Binding::Sum && text_.front() == '-'; }

    std::string text_;
    Binding binding_ = Binding::Atom;
    std::optional<double> number_;
    /// The number that a sum starts with.
    std::optional<double> firstTerm_;
};

template <class T>
T square(const T& a) {
    return a * a;
}

template <class T>
T larger(const T& a, const T& b) {
    return a < b ? b : a;
}

} // namespace stepscope
