package io.hdfslbm.cli;

import io.hdfslbm.Units;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads {@code 70%} or {@code 0.7}. */
class Share implements ITypeConverter<Double> {
  /** Reads {@code 70%} or {@code 70}, as a share. */
  static final class InPercent extends Share {
    @Override
    public Double convert(String text) {
      return super.convert(text.endsWith("%") ? text : text + "%");
    }
  }

  @Override
  public Double convert(String text) {
    try {
      return Units.parseShare(text, 1);
    } catch (NumberFormatException e) {
      throw new TypeConversionException("give a number, or a percentage such as 70%");
    }
  }
}
