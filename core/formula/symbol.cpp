#include "core/formula/symbol.h"

#include "core/base/text.h"

#include <cmath>

namespace stepscope {

Symbol::Symbol(double number)
    : text_(exactText(number + 0.0)), binding_(number < 0 ? Binding::Product : Binding::Atom),
      number_(number) {}

Symbol::Symbol(std::string text, Binding binding) : text_(std::move(text)), binding_(binding) {}

Symbol Symbol::named(std::string name) {
    return {std::move(name), Binding::Atom};
}

std::string Symbol::operand(Binding needed) const {
    return binding_ < needed ? "(" + text_ + ")" : text_;
}

Symbol operator-(const Symbol& a) {
    if (a.number_)
        return -*a.number_;
    return {a.negative() ? a.text_.substr(1) : "-" + a.operand(Symbol::Binding::Product),
            Symbol::Binding::Product};
}

Symbol operator+(const Symbol& a, const Symbol& b) {
    if (a.number_ && b.number_)
        return *a.number_ + *b.number_;
    if (a.number_ == 0.0)
        return b;
    if (b.number_ == 0.0)
        return a;
    // 1 + (4 − 3w) reads better as 5 − 3w.
    if (a.number_ && b.firstTerm_ && *a.number_ != -*b.firstTerm_) {
        const Symbol first = *a.number_ + *b.firstTerm_;
        Symbol sum(first.text_ + b.text_.substr(Symbol(*b.firstTerm_).text_.size()), Symbol::Binding::Sum);
        sum.firstTerm_ = first.number_;
        return sum;
    }
    Symbol sum(a.text_ + (b.text_.front() == '-' ? "" : "+") + b.text_, Symbol::Binding::Sum);
    sum.firstTerm_ = a.number_ ? a.number_ : a.firstTerm_;
    return sum;
}

Symbol operator-(const Symbol& a, const Symbol& b) {
    return a + -b;
}

Symbol operator*(const Symbol& a, const Symbol& b) {
    if (a.number_ && b.number_)
        return *a.number_ * *b.number_;
    if (a.number_ == 0.0 || b.number_ == 0.0)
        return 0.0;
    if (a.number_ == 1.0)
        return b;
    if (b.number_)
        return b * a;
    if (a.negative())
        return -(-a * b);
    if (b.negative())
        return -(a * -b);
    return {a.operand(Symbol::Binding::Product) + "*" + b.operand(Symbol::Binding::Product),
            Symbol::Binding::Product};
}

Symbol operator/(const Symbol& a, const Symbol& b) {
    if (a.number_ == 0.0 || b.number_ == 1.0)
        return a;
    if (b.negative())
        return -(a / -b);
    if (a.number_ && b.number_ && std::fmod(*a.number_, *b.number_) == 0)
        return *a.number_ / *b.number_;
    return {a.operand(Symbol::Binding::Product) + "/" + b.operand(Symbol::Binding::Power),
            Symbol::Binding::Product};
}

Symbol square(const Symbol& a) {
    return {a.operand(Symbol::Binding::Atom) + "^2", Symbol::Binding::Power};
}

Symbol larger(const Symbol& a, const Symbol& b) {
    return {"max(" + a.text_ + "," + b.text_ + ")", Symbol::Binding::Atom};
}

} // namespace stepscope
