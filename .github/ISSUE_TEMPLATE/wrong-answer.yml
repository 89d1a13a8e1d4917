name: A wrong or missing answer
description: The decoder misread a capture, gave the wrong cause, or could not open a file.
body:
  - type: textarea
    id: capture
    attributes:
      label: The capture
      description: >
        Drag it here in a zip. A few frames that show the fault are enough, and
        `sk6812 convert FILE -o small.sr --max-pause-ms 10` keeps only the LED line.
    validations:
      required: true
  - type: textarea
    id: answer
    attributes:
      label: What sk6812 said
      description: The output of `sk6812 check FILE --verbose`, or the text of PulseView's Summary row.
      render: text
    validations:
      required: true
  - type: textarea
    id: truth
    attributes:
      label: What the strip did, and the real cause if you found it
    validations:
      required: true
  - type: input
    id: hardware
    attributes:
      label: The name on the reel, the number of LEDs, and the driver library
  - type: input
    id: version
    attributes:
      label: The output of `sk6812 --version`, and your system
