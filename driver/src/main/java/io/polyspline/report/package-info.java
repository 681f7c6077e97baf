/** Internal. The reporting job, which writes the summaries and then the page. */
package io.polyspline.report;
