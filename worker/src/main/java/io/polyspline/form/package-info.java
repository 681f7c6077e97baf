/** What a kind of problem gives the trainer. Internal: not part of the library's API. */
package io.polyspline.form;
