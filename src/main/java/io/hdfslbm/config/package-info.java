/** Every setting, declared once with its key, flag, default and meaning. */
@NullMarked
package io.hdfslbm.config;

import org.jspecify.annotations.NullMarked;
