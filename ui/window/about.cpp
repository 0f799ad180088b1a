#include "ui/window/about.h"

#include "ui/window/desktop.h"

#include <QLabel>
#include <QMessageBox>
#include <QUrl>

namespace stepscope::ui {

void showAbout(QWidget* parent) {
    auto* const box = new QMessageBox(
        QMessageBox::NoIcon, QObject::tr("About Stepscope"),
        QObject::tr(
            "<h3>Stepscope %1</h3><p>Why first-order optimisation methods converge or blow up.</p>"
            "<p>It follows R. Nozawa, S. Sato and T. Matsuo, <i>A novel interpretation of Nesterov's "
            "acceleration via variable step-size linear multistep methods</i>, "
            "<a href='https://arxiv.org/abs/2404.10238'>arXiv:2404.10238</a>. Please cite that paper.</p>"
            "<p>Stepscope is free software under the GNU General Public License, version 3 or later, and "
            "comes with no warranty.</p>"
            "<p>It is built on Qt (LGPL-3.0), QCustomPlot (GPL-3.0), Eigen (MPL-2.0), GMP (LGPL-3.0), "
            "NLopt (LGPL-2.1), oneTBB and Highway (Apache-2.0), toml++ and GIFLIB (MIT), HDF5, QD, "
            "libarchive and bzip2 (BSD-style licences), liblzma (public domain or 0BSD), and zlib (zlib "
            "licence).</p>")
            .arg(STEPSCOPE_VERSION),
        QMessageBox::Close, parent);
    for (QLabel* const label : box->findChildren<QLabel*>()) {
        label->setOpenExternalLinks(false);
        QObject::connect(label, &QLabel::linkActivated, box,
                         [](const QString& link) { openInBrowser(QUrl(link)); });
    }
    box->setIconPixmap(parent->windowIcon().pixmap(64));
    box->setAttribute(Qt::WA_DeleteOnClose);
    box->open();
}

} // namespace stepscope::ui
