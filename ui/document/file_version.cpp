#include "ui/document/file_version.h"

#include <QCryptographicHash>

#include <fstream>

namespace stepscope::ui {

std::string versionOfContent(std::string_view bytes) {
    return QCryptographicHash::hash(QByteArrayView(bytes), QCryptographicHash::Sha256).toHex().toStdString();
}

std::string versionOnDisk(const std::filesystem::path& path) {
    std::error_code ignored;
    if (!std::filesystem::is_regular_file(path, ignored))
        return {};
    std::ifstream file(path, std::ios::binary);
    if (!file)
        return {};
    QCryptographicHash hash(QCryptographicHash::Sha256);
    for (std::string chunk(1U << 16U, ' '); file.read(chunk.data(), std::ssize(chunk)).gcount() > 0;)
        hash.addData(QByteArrayView(chunk.data(), file.gcount()));
    return hash.result().toHex().toStdString();
}

} // namespace stepscope::ui
