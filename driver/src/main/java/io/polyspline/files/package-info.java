/** Internal. Files and directories, on the local disk or at any Hadoop URI. */
package io.polyspline.files;
