/**
 * Turns NameNode audit logs into one stream of events in time order. A log is never held in memory.
 */
@NullMarked
package io.hdfslbm.audit;

import org.jspecify.annotations.NullMarked;
