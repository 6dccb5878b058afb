/**
 * Planning, running, applying, undoing and publishing, each assembled once. The commands and the
 * daemon call {@link io.hdfslbm.round.RoundRunner}.
 */
@org.jspecify.annotations.NullMarked
@org.apache.hadoop.classification.InterfaceAudience.Private
package io.hdfslbm.round;
