/** Results as text for people and as JSON for scripts. */
@NullMarked
package io.hdfslbm.report;

import org.jspecify.annotations.NullMarked;
