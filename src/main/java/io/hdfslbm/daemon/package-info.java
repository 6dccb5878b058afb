/** A round: read the log, look up the layout, plan, and move. */
@NullMarked
package io.hdfslbm.daemon;

import org.jspecify.annotations.NullMarked;
