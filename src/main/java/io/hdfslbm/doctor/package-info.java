/** Checks a set-up, and says how to mend what it finds. It changes nothing. */
@org.jspecify.annotations.NullMarked
@org.apache.hadoop.classification.InterfaceAudience.Private
package io.hdfslbm.doctor;
