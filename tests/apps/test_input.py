"""Bad input is refused before any solving, with its place and cause."""
from programs import POISEUILLE, ProgramTest, sets


class Refusals(ProgramTest):
    def assert_refused(self, program, arguments, *words, status=2):
        before = set(self.files())
        done = self.run_program(program, "--json", *arguments, status=status)
        for word in words:
            self.assertIn(word, done.stderr)
        self.assertNotIn("iteration ", done.stderr)
        self.assertEqual((done.stdout, set(self.files())), ("", before))
        return done.stderr

    def test_faults_in_a_case(self):
        for old, new, *words in [
                ("<fluid", "<fliud", "case.xml:6", '"fluid"'),
                ("viscosity=", "viscocity=", "case.xml:6", '"viscosity"'),
                ("no-slip", "noslip", "case.xml:8", '"no-slip"'),
                ('"nu"/>', '"-nu"/>', "case.xml:6", "greater than 0"),
                ('"nu"/>', '"nu" reynolds="5"/>', "case.xml:6", "not both"),
                ('<fluid viscosity="nu"/>', "", "needs a viscosity"),
                ("0.05", "0,05", "case.xml:4", "decimal comma"),
                ('"xmax"', '"xmaz"', "case.xml:9", "xmaz", '"xmax"'),
                ("ymin, ymax", "ymin", "case.xml: ", "ymax"),
                ("do-nothing", "no-slip", "flow"),
                ("do-nothing", "pressure", "case.xml:9", '"value"'),
                ('"no-slip"', '"no-slip" x="1"', "case.xml:8", "no effect"),
                ('"velocity"', '"velocity" z="1"', "case.xml:7", "2D"),
                ('"velocity"', '"velocity" y="sqrt(y-1)"', "case.xml:7", "sqrt(y-1)", "not finite at (0, "),
                ('(3*H-x)', 'log(-x)', "case.xml:10", "not finite"),
                ("H H/2", "H 2*H", "case.xml:11", "outside the mesh"),
                ("H H/2", "H H/2 0", "case.xml:11", "needs 2 numbers"),
                ('to="H H"', 'to="H 9"', "case.xml:12", "outside the mesh"),
                ("à travers", "../up", "case.xml:12", "cannot name a file"),
                ('upper="3*H H"', 'upper="3*H 0"', "case.xml:5", "greater"),
                ('cells="6 3"', 'file="none.msh"', "case.xml:5", "none.msh"),
                ("</case>", '<force name="f" on="ymim"/></case>', "case.xml:13", '"ymin"'),
                ("</case>", '<lid corners="leaky"/></case>', "case.xml:13", "no effect")]:
            with self.subTest(new):
                self.assert_refused("flow", [self.write(POISEUILLE.replace(old, new))], *words)

    def test_a_case_without_conditions_is_told_all_boundaries(self):
        case = self.write('<case><mesh cells="2"/><fluid viscosity="1"/></case>')
        self.assert_refused("flow", [case, "--check"], '"xmin" has no condition', '"xmax", "ymin", "ymax"')

    def test_faults_on_the_command_line(self):
        self.write("", "file")
        for program, arguments, *words in [
                ("cavity", sets("solver.method=picard-neuton"), "--set solver.method", '"picard-newton"'),
                ("cavity", sets("mesh.file=a.msh"), "no effect"),
                ("cavity", sets("fluid.rayleigh=1e4"), "no effect"),
                ("cavity", sets("mesh.refine=-1"), "at least 0"),
                ("cavity", sets("mesh.shape=box", "element.family=scott-vogelius"), "triangles"),
                ("cavity", sets("mesh.shape=box", "adapt.cycles=1"), "triangles"),
                ("cavity", sets("mesh.dimension=3", "element.degree=2"), "at least 3"),
                ("cavity", sets("line.cavity-vertical.from=0 0", "line.cavity-vertical.to=1 1"), "already"),
                ("channel", sets("lid.corners=leaky"), "no effect"),
                ("channel", sets("mesh.refine=-3"), "at least -2"),
                ("analytic", sets("body-force.x=1"), "no effect"),
                ("analytic", sets("output.name=a/b"), "cannot name a file"),
                ("analytic", ["--output", "file/results"], "file/results"),
                ("analytic", ["--output", "file/results", "--check"], "not a writable folder"),
                ("analytic", ["--restart", "file"], "file"),
                ("analytic", ["--jason"], "--json"),
                ("analytic", ["--threads", "0"], "threads"),
                ("flow", [], "case file")]:
            with self.subTest(arguments):
                self.assert_refused(program, arguments, *words)

    def test_what_cannot_fit_is_refused_with_what_would(self):
        for program, arguments, advice in [("cavity", sets("mesh.cells=2e9"), "mesh.cells="),
                                           ("cavity", sets("mesh.dimension=3", "mesh.cells=500"), "cells="),
                                           ("channel", sets("mesh.refine=30"), "mesh.refine=")]:
            self.assert_refused(program, arguments, "GB", "would fit", advice, status=3)


class Options(ProgramTest):
    def test_check_solves_and_writes_nothing(self):
        report = self.solve("cavity", "--check", "--output", "results", *sets("mesh.cells=32"))
        self.assertEqual((report["dofs"], report["boundaries"]["ymax"]["facets"]), (43266, 32))
        self.assertGreater(report["estimated_mb"], 0)
        self.assertEqual(list(self.folder.iterdir()), [])

    def test_help_lists_the_settings_of_each_program(self):
        self.assertRegex(self.run_program("cavity", "--help").stdout, r"lid.corners .*\s+.*\[watertight\]")
        self.assertNotIn("lid.corners", self.run_program("channel", "--help").stdout)
        self.assertRegex(self.run_program("flow", "--version").stdout, r"^alfeld-flow .* \d+\.\d+")

    def test_progress_goes_to_standard_error_unless_quiet(self):
        loud = self.run_program("analytic", "--output", "a/b c", *sets("mesh.cells=4"))
        self.assertRegex(loud.stderr, r"iteration +1 .*Re 1000")
        self.assertRegex(loud.stdout, "^status +converged")
        self.assertTrue((self.folder / "a/b c/analytic.xdmf").exists())
        self.assertEqual(self.run_program("analytic", "--quiet", *sets("mesh.cells=4")).stderr, "")
