package io.github.xqrest.reference;

import io.github.xqrest.engine.QueryException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** The Java types that the manual names as API, with their members, one to a line. */
final class JavaApi {
    private static final List<String> TYPES = List.of(
            "client.XQueryClient",
            "functions.XQueryFunction",
            "test.XQueryTests",
            "test.XqrestTest",
            "engine.QueryException",
            "web.XQueryHandler",
            "restapi.Scaffold",
            "autoconfigure.XqrestProperties",
            "autoconfigure.XqrestDataSource",
            "autoconfigure.SaxonConfigurationCustomizer",
            "autoconfigure.XqrestAutoConfiguration",
            "autoconfigure.XqrestStoreAutoConfiguration",
            "autoconfigure.XqrestActuatorAutoConfiguration");
    private static final Set<String> OF_QUERY_EXCEPTION = Set.of("code", "description", "value", "report");

    private JavaApi() {}

    static Stream<String> lines() {
        return TYPES.stream()
                .map(name -> "io.github.xqrest." + name)
                .filter(name -> ClassUtils.isPresent(name, null))
                .flatMap(name -> linesOf(ClassUtils.resolveClassName(name, null)))
                .map(line -> "java " + line);
    }

    private static Stream<String> linesOf(Class<?> type) {
        if (!Modifier.isPublic(type.getModifiers())) {
            return Stream.empty();
        }
        return Stream.of(
                        Stream.of(type.getName()),
                        Stream.<Class<?>>iterate(type.getSuperclass(), Objects::nonNull, Class::getSuperclass)
                                .filter(parent -> parent != Object.class && parent != Record.class)
                                .map(parent -> type.getName() + " extends " + parent.getName()),
                        Stream.of(type.getFields()).map(field -> type.getName() + "." + field.getName()),
                        Stream.of(type.getDeclaredMethods())
                                .filter(JavaApi::isApi)
                                .map(method -> method.toGenericString().replace("final ", "")
                                        + (method.getDefaultValue() == null ? "" : " with a default")),
                        Stream.of(type.getDeclaredClasses()).flatMap(JavaApi::linesOf))
                .flatMap(lines -> lines);
    }

    private static boolean isApi(Method method) {
        return Modifier.isPublic(method.getModifiers())
                && !method.isSynthetic()
                && !ReflectionUtils.isObjectMethod(method)
                && (method.getDeclaringClass() != QueryException.class
                        || OF_QUERY_EXCEPTION.contains(method.getName()));
    }
}
