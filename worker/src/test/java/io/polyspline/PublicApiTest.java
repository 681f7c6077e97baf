package io.polyspline;

import static org.assertj.core.api.Assertions.assertThat;

import io.polyspline.network.Field;
import java.io.IOException;
import java.lang.reflect.Member;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * Every signature that a release promised in docs/library.md is still there. If this fails, users' programs would fail
 * too: put the signature back. Lines are only ever added to the listing.
 */
class PublicApiTest {
    private static final String ROOT = "io.polyspline.";

    @Test
    void everyPromisedSignatureIsStillThere() throws IOException, ClassNotFoundException {
        List<String> promised = Files.readAllLines(Path.of("src/test/resources/public-api.txt"));
        List<String> present = new ArrayList<>();
        for (String name :
                promised.stream().map(line -> line.split(":", 2)[0]).distinct().toList()) {
            present.addAll(signatures(Class.forName(ROOT + name)));
        }

        assertThat(promised)
                .hasSizeGreaterThan(200)
                .filteredOn(line -> !present.contains(line))
                .isEmpty();
    }

    @Test
    void theOneInterfaceThatUsersImplementAsksNoMoreOfThem() {
        assertThat(Field.class.getMethods())
                .filteredOn(method -> Modifier.isAbstract(method.getModifiers()))
                .hasSize(1);
    }

    /** What a caller can rely on, inherited members included, in the words of the listing. */
    static List<String> signatures(Class<?> type) {
        List<String> all = new ArrayList<>();
        all.add(Modifier.isPublic(type.getModifiers()) ? (type.isInterface() ? "interface" : "class") : "hidden");
        supertypes(type).forEach(parent -> all.add("is a " + parent.getName()));
        Stream.of(type.getFields()).forEach(field -> all.add(head(field, field.getGenericType())));
        Stream.of(type.getConstructors())
                .forEach(made -> all.add(
                        "new" + tail(made.getGenericParameterTypes(), made.isVarArgs(), made.getExceptionTypes())));
        Stream.of(type.getMethods())
                .filter(method -> method.getDeclaringClass().getName().startsWith(ROOT) && !method.isBridge())
                .forEach(method -> all.add(head(method, method.getGenericReturnType())
                        + tail(method.getGenericParameterTypes(), method.isVarArgs(), method.getExceptionTypes())));
        return all.stream()
                .map(member ->
                        (type.getName() + ": " + member).replace(ROOT, "").replaceAll("java\\.[a-z.]+", ""))
                .sorted()
                .distinct()
                .toList();
    }

    private static Stream<Class<?>> supertypes(Class<?> type) {
        return Stream.concat(Stream.<Class<?>>ofNullable(type.getSuperclass()), Stream.of(type.getInterfaces()))
                .filter(parent -> parent != Object.class)
                .flatMap(parent -> Stream.concat(Stream.of(parent), supertypes(parent)));
    }

    private static String head(Member member, Type result) {
        return (Modifier.isStatic(member.getModifiers()) ? "static " : "") + result.getTypeName() + " "
                + member.getName();
    }

    private static String tail(Type[] parameters, boolean isVariadic, Type[] thrown) {
        return "(" + names(parameters) + (isVariadic ? " ...)" : ")")
                + (thrown.length > 0 ? " throws " + names(thrown) : "");
    }

    private static String names(Type[] types) {
        return Stream.of(types).map(Type::getTypeName).collect(Collectors.joining(", "));
    }
}
