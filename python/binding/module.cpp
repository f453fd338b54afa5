#include "binding/binding.hpp"
#include "popnetcod/command_line.hpp"

NB_MODULE(_native, module) {
  using namespace popnetcod;
  nanobind::set_leak_warnings(false);  // A policy may keep its router for as long as it likes.
  nanobind::register_exception_translator([](const std::exception_ptr& failure, void*) {
    try {
      std::rethrow_exception(failure);
    } catch (const InputError& error) {
      PyErr_SetString(PyExc_ValueError, error.what());
    } catch (const Cancelled&) {
      if (PyErr_CheckSignals() == 0) PyErr_SetNone(PyExc_KeyboardInterrupt);
    }
  });
  module.attr("version") = POPNETCOD_VERSION;
  python::bind_codec(module);
  python::bind_packets(module);
  python::bind_parts(module);
  python::bind_experiments(module);
  module.def("run_command_line", [](const std::vector<nanobind::bytes>& arguments) {
    std::vector<const char*> words;
    for (const nanobind::bytes& argument : arguments) words.push_back(argument.c_str());
    return run_command_line(static_cast<int>(words.size()), words.data());
  });
}
