/** The reporting job: summaries by Spark SQL, classical baselines, and the page that shows them. */
package io.polyspline.report;
