/** What was moved and when, and what that means for the next moves. */
@org.jspecify.annotations.NullMarked
@org.apache.hadoop.classification.InterfaceAudience.Private
package io.hdfslbm.journal;
