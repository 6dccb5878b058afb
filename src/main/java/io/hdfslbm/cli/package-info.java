/** The commands. Results go to standard output; progress, warnings and errors to standard error. */
@NullMarked
package io.hdfslbm.cli;

import org.jspecify.annotations.NullMarked;
