/** Internal. The command line. Results go to standard output; progress, warnings and errors go to standard error. */
package io.polyspline.cli;
