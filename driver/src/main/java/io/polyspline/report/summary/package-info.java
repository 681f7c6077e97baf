/** Internal. The tables in {@code summary/}, from Spark SQL queries over the stored trials. */
package io.polyspline.report.summary;
