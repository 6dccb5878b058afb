package io.hdfslbm.testing;

import io.hdfslbm.move.BlockCopier;
import io.hdfslbm.state.StateStore;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;

/** Stands between the mover and the fakes, to watch its calls or to spoil them. */
public interface Interceptor {
  /** The call itself. */
  interface Call {
    Object proceed() throws Throwable;
  }

  Object intercept(String method, Call call) throws Throwable;

  /** Also covers the leases, journal files and copiers that the target hands out. */
  default <T> T around(Class<T> type, T target) {
    return type.cast(
        Proxy.newProxyInstance(
            type.getClassLoader(),
            new Class<?>[] {type},
            (proxy, method, arguments) ->
                method.isDefault()
                    ? InvocationHandler.invokeDefault(proxy, method, arguments)
                    : wrap(intercept(method.getName(), () -> invoke(method, target, arguments)))));
  }

  private Object wrap(Object result) {
    if (result instanceof StateStore.Lease lease) {
      return around(StateStore.Lease.class, lease);
    }
    if (result instanceof StateStore.Appender file) {
      return around(StateStore.Appender.class, file);
    }
    return result instanceof BlockCopier copier ? around(BlockCopier.class, copier) : result;
  }

  private static Object invoke(Method method, Object target, Object[] arguments) throws Throwable {
    try {
      return method.invoke(target, arguments);
    } catch (InvocationTargetException e) {
      throw e.getCause();
    }
  }
}
