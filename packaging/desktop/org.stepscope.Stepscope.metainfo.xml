<?xml version="1.0" encoding="UTF-8"?>
<component type="desktop-application">
  <id>org.stepscope.Stepscope</id>
  <metadata_license>CC0-1.0</metadata_license>
  <project_license>GPL-3.0-or-later</project_license>
  <name>Stepscope</name>
  <summary>Explore why first-order optimisation methods converge or blow up</summary>
  <description>
    <p>
      Stepscope treats gradient descent, Nesterov's method and their relatives as variable step-size
      multistep methods for the gradient flow. Pick an objective, methods and step schedules, drag a
      parameter, and see convergence curves, eigenvalues, root moduli and stability regions answer at once.
    </p>
    <p>Methods and objectives can be typed as formulas. Figures export as PDF, SVG and PNG, and numbers as CSV.</p>
  </description>
  <launchable type="desktop-id">org.stepscope.Stepscope.desktop</launchable>
  <url type="homepage">https://arxiv.org/abs/2404.10238</url>
  <developer_name>Stepscope developers</developer_name>
  <provides>
    <binary>stepscope</binary>
  </provides>
  <content_rating type="oars-1.1"/>
  <releases>
    <release version="1.1.0" date="2026-12-24"/>
    <release version="1.0.0" date="2026-12-20"/>
  </releases>
</component>
