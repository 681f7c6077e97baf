import java.io.PrintWriter;
import java.io.StringWriter;
import java.lang.invoke.MethodType;
import java.lang.reflect.Executable;
import java.lang.reflect.Method;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.jar.JarFile;
import java.util.regex.Pattern;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;
import org.bytedeco.javacpp.Loader;

/**
 * ND4J's CUDA backend was built against an older JavaCPP than the job jar holds. This checks that its calls into JavaCPP
 * still exist, and that its native libraries load and answer. The arguments are the backend's jars.
 */
final class LinkCheck {
    private static final Pattern CALL = Pattern.compile("Methodref .*// (org/(?:bytedeco|nd4j/nativeblas)/\\S+)");

    public static void main(String[] jars) throws Exception {
        Set<String> calls = new TreeSet<>();
        for (String jar : jars) {
            CALL.matcher(disassemble(jar)).results().forEach(call -> calls.add(call.group(1)));
        }
        List<String> missing = calls.stream().filter(call -> !exists(call)).toList();
        if (calls.size() < 100 || !missing.isEmpty()) {
            throw new AssertionError("of " + calls.size() + " calls, these do not link: " + missing);
        }
        // SharedSolver frees this by name.
        Class.forName("org.nd4j.linalg.jcublas.blas.JcublasLapack$Workspace");
        System.out.println(calls.size() + " calls link against JavaCPP " + Loader.getVersion());

        for (String library : List.of("cudart", "cublas", "cusolver")) {
            System.out.println("loaded " + Loader.load(Class.forName("org.bytedeco.cuda.global." + library)));
        }
        Class<?> backend = Class.forName("org.nd4j.linalg.jcublas.bindings.Nd4jCuda");
        Object operations = backend.getConstructor().newInstance();
        System.out.println("loaded " + Loader.load(backend));
        String names = (String) backend.getMethod("getAllCustomOps").invoke(operations);
        for (String name : List.of("add", "subtract", "multiply", "divide", "reduce_sum", "softmax", "matmul")) {
            if (!(";" + names).contains(";" + name + ":")) {
                throw new AssertionError("the CUDA library has no operation " + name);
            }
        }
        System.out.println("the CUDA library has every operation that the engine calls by name");
    }

    private static String disassemble(String jar) throws Exception {
        try (JarFile file = new JarFile(jar)) {
            Stream<String> classes = file.stream()
                    .map(entry -> entry.getName())
                    .filter(name -> name.startsWith("org/") && name.endsWith(".class"))
                    .map(name -> name.substring(0, name.length() - ".class".length()));
            StringWriter text = new StringWriter();
            String[] arguments =
                    Stream.concat(Stream.of("-v", "-cp", jar), classes).toArray(String[]::new);
            ToolProvider.findFirst("javap")
                    .orElseThrow()
                    .run(new PrintWriter(text), new PrintWriter(System.err, true, StandardCharsets.UTF_8), arguments);
            return text.toString();
        }
    }

    /** A call is written as {@code owner.name:descriptor}. */
    private static boolean exists(String call) {
        String[] parts = call.replace("\"", "").split("[.:]", -1);
        try {
            Class<?> owner = Class.forName(parts[0].replace('/', '.'), false, LinkCheck.class.getClassLoader());
            return members(owner).anyMatch(member -> signature(member).equals(parts[1] + parts[2]));
        } catch (ClassNotFoundException e) {
            return false;
        }
    }

    private static Stream<Executable> members(Class<?> type) {
        Stream<Executable> inherited = Stream.concat(
                        Stream.of(type.getSuperclass()), Arrays.stream(type.getInterfaces()))
                .filter(Objects::nonNull)
                .flatMap(LinkCheck::members)
                .filter(Method.class::isInstance);
        return Stream.concat(
                Stream.concat(Arrays.stream(type.getDeclaredMethods()), Arrays.stream(type.getDeclaredConstructors())),
                inherited);
    }

    private static String signature(Executable member) {
        Class<?> result = member instanceof Method method ? method.getReturnType() : void.class;
        return (member instanceof Method ? member.getName() : "<init>")
                + MethodType.methodType(result, member.getParameterTypes()).toMethodDescriptorString();
    }
}
