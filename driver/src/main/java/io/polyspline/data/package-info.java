/** Internal. Reads users' tables and text files in the forms that people save them, and refuses what is ambiguous. */
package io.polyspline.data;
