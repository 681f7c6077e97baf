/** Internal. The data of {@code report.html}, within a budget that no size of sweep breaks. */
package io.polyspline.report.page;
