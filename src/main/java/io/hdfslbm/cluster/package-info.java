/** Immutable DataNodes, files and block groups, and the snapshot file that stores them. */
@NullMarked
package io.hdfslbm.cluster;

import org.jspecify.annotations.NullMarked;
