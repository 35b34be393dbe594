"""Feeds ROS 2's cmd_vel to a KMC car, under an operator's eye.

Run: python3 examples/cmd_vel_to_pipe.py | roverdeck pipe --name cmd_vel > /dev/null
"""
import json
import os
import sys

import rclpy
from geometry_msgs.msg import Twist
from rclpy.executors import ExternalShutdownException
from rclpy.qos import HistoryPolicy, QoSProfile, ReliabilityPolicy


def forward(twist):
    # One line for each message and no repeats, so that a planner that dies stops the car.
    print(json.dumps({"device": "kmc", "mps": twist.linear.x, "radps": twist.angular.z}), flush=True)


rclpy.init()
node = rclpy.create_node("cmd_vel_to_roverdeck")
# A reliable subscriber hears nothing from a best-effort publisher, and a deeper queue holds old motion.
newest_only = QoSProfile(history=HistoryPolicy.KEEP_LAST, depth=1, reliability=ReliabilityPolicy.BEST_EFFORT)
node.create_subscription(Twist, "cmd_vel", forward, newest_only)
try:
    rclpy.spin(node)
except (KeyboardInterrupt, ExternalShutdownException):
    pass
except BrokenPipeError:
    # pipe has ended. Python would complain again on exit, about the line that it could not write.
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
except Exception:
    # A signal that comes in the middle of rclpy's own work shows as an error about its context.
    if rclpy.ok():
        raise
