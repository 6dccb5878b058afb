/** The commands. Results go to standard output; progress, warnings and errors to standard error. */
@org.jspecify.annotations.NullMarked
@org.apache.hadoop.classification.InterfaceAudience.Private
package io.hdfslbm.cli;
