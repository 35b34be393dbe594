"""Grabs the X keyboard, as a window switcher or a screen locker does, until it is killed."""
import ctypes
import signal

ASYNC = 1
x11 = ctypes.CDLL("libX11.so.6")
x11.XOpenDisplay.restype = ctypes.c_void_p
x11.XDefaultRootWindow.restype = ctypes.c_ulong
display = ctypes.c_void_p(x11.XOpenDisplay(None))
root = ctypes.c_ulong(x11.XDefaultRootWindow(display))
failed = x11.XGrabKeyboard(display, root, False, ASYNC, ASYNC, ctypes.c_ulong(0))
print("refused" if failed else "grabbed", flush=True)
signal.pause()
