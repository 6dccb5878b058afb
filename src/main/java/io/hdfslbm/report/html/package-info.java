/**
 * One self-contained page for a plan, the journal, a simulation or a daemon. It has no script, and
 * makes no request.
 */
@org.jspecify.annotations.NullMarked
@org.apache.hadoop.classification.InterfaceAudience.Private
package io.hdfslbm.report.html;
